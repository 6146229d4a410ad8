from django.urls import path

from labsite.instruments import views

urlpatterns = [
    path("instruments/", views.index, name="instruments"),
    path("instruments/new/", views.new, name="instrument-new"),
    path("instruments/<int:pk>/", views.detail, name="instrument"),
    path("instruments/<int:pk>/edit/", views.edit, name="instrument-edit"),
    path("instruments/<int:pk>/archive/", views.archive, name="instrument-archive"),
    path("instruments/<int:pk>/calibrations/new/", views.new_calibration, name="calibration-new"),
    path("calibrations/<int:pk>/edit/", views.edit_calibration, name="calibration-edit"),
    path("calibrations/<int:pk>/archive/", views.archive_calibration, name="calibration-archive"),
    path("calibrations/<int:pk>/scan/", views.scan, name="calibration-scan"),
]
