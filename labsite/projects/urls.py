from django.urls import path, re_path

from labsite.projects.views import plans, points, projects, rooms

urlpatterns = [
    path("projects/", projects.index, name="projects"),
    path("projects/new/", projects.new, name="project-new"),
    path("projects/<int:pk>/", projects.detail, name="project"),
    path("projects/<int:pk>/edit/", projects.edit, name="project-edit"),
    path("projects/<int:pk>/archive/", projects.archive, name="project-archive"),
    path("projects/<int:pk>/points/new/", points.new, name="point-new"),
    path("projects/<int:pk>/points/swap/", points.swap, name="project-points-swap"),
    path("points/<int:pk>/edit/", points.edit, name="point-edit"),
    path("points/<int:pk>/archive/", points.archive, name="point-archive"),
    path("projects/<int:pk>/positions/", points.positions, name="project-positions"),
    path("projects/<int:pk>/rooms/new/", rooms.new, name="room-new"),
    path("rooms/<int:pk>/edit/", rooms.edit, name="room-edit"),
    path("rooms/<int:pk>/archive/", rooms.archive, name="room-archive"),
    path("rooms/<int:pk>/copy-flat/", rooms.copy_flat, name="room-copy-flat"),
    path("rooms/<int:pk>/copy-storey/", rooms.copy_storey, name="room-copy-storey"),
    path("projects/<int:pk>/plans/new/", plans.new, name="plan-new"),
    path("plans/<int:pk>/", plans.detail, name="plan"),
    path("plans/<int:pk>/edit/", plans.edit, name="plan-edit"),
    path("plans/<int:pk>/archive/", plans.archive, name="plan-archive"),
    path("plans/<int:pk>/original/", plans.original, name="plan-original"),
    path("markers/<int:pk>/remove/", plans.remove_marker, name="marker-remove"),
    re_path(r"^pictures/(?P<stem>[0-9a-f]{32})\.jpg$", plans.picture, name="picture"),
]
