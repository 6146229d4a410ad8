from django.urls import path

from protocols.own_forms import views

urlpatterns = [
    path("forms/", views.index, name="forms"),
    path("forms/new/", views.new, name="form-new"),
    path("forms/preview/", views.preview, name="form-preview"),
    path("forms/<int:pk>/", views.detail, name="form"),
    path("forms/<int:pk>/edit/", views.edit, name="form-edit"),
    path("forms/<int:pk>/new-edition/", views.new_edition, name="form-new-edition"),
    path("forms/<int:pk>/sample/", views.sample, name="form-sample"),
    path("forms/<int:pk>/confirm/<int:version>/", views.confirm, name="form-confirm"),
    path("forms/<int:pk>/use/", views.use, name="form-use"),
    path("forms/<int:pk>/archive/", views.archive, name="form-archive"),
]
