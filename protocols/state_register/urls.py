from django.urls import path

from protocols.state_register import administration, views

urlpatterns = [
    path("protocols/register/", views.index, name="register"),
    path("protocols/register/xml/", views.download, name="register-export"),
    path("protocols/<int:pk>/register/", views.detail, name="protocol-register"),
    path("protocols/<int:pk>/register/unmark/", views.unmark, name="protocol-register-unmark"),
    path("laboratory/register/", administration.settings, name="register-settings"),
    path("laboratory/register/schema/", administration.schema, name="register-schema"),
    path("laboratory/register/ids/", administration.terms, name="register-terms"),
]
