from django.urls import path, re_path

from labsite.projects.views import plans, projects

urlpatterns = [
    path("projects/", projects.index, name="projects"),
    path("projects/new/", projects.new, name="project-new"),
    path("projects/<int:pk>/", projects.detail, name="project"),
    path("projects/<int:pk>/edit/", projects.edit, name="project-edit"),
    path("projects/<int:pk>/archive/", projects.archive, name="project-archive"),
    path("projects/<int:pk>/points/new/", projects.new_point, name="point-new"),
    path("points/<int:pk>/edit/", projects.edit_point, name="point-edit"),
    path("points/<int:pk>/archive/", projects.archive_point, name="point-archive"),
    path("projects/<int:pk>/plans/new/", plans.new, name="plan-new"),
    path("plans/<int:pk>/", plans.detail, name="plan"),
    path("plans/<int:pk>/edit/", plans.edit, name="plan-edit"),
    path("plans/<int:pk>/archive/", plans.archive, name="plan-archive"),
    path("plans/<int:pk>/original/", plans.original, name="plan-original"),
    path("markers/<int:pk>/remove/", plans.remove_marker, name="marker-remove"),
    re_path(r"^pictures/(?P<stem>[0-9a-f]{32})\.jpg$", plans.picture, name="picture"),
]
