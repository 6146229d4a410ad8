from django.urls import path

from labsite.projects import views

urlpatterns = [
    path("projects/", views.index, name="projects"),
    path("projects/new/", views.new, name="project-new"),
    path("projects/<int:pk>/", views.detail, name="project"),
    path("projects/<int:pk>/edit/", views.edit, name="project-edit"),
    path("projects/<int:pk>/archive/", views.archive, name="project-archive"),
    path("projects/<int:pk>/points/new/", views.new_point, name="point-new"),
    path("points/<int:pk>/edit/", views.edit_point, name="point-edit"),
    path("points/<int:pk>/archive/", views.archive_point, name="point-archive"),
]
