from django.urls import path

from protocols.external import views

urlpatterns = [
    path("new/", views.new, name="external-protocol-new"),
    path("<int:pk>/", views.detail, name="external-protocol"),
    path("<int:pk>/edit/", views.edit, name="external-protocol-edit"),
    path("<int:pk>/pdf/", views.pdf, name="external-protocol-pdf"),
    path("<int:pk>/attach/", views.attach, name="external-protocol-attach"),
    path("<int:pk>/detach/", views.detach, name="external-protocol-detach"),
    path("<int:pk>/withdraw/", views.withdraw, name="external-protocol-withdraw"),
    path("<int:pk>/taken-off/<int:version>/pdf/", views.taken_off, name="external-protocol-file"),
]
