from django.urls import path

from labsite.importing.lists.points import views

urlpatterns = [path("projects/<int:pk>/points/paste/", views.paste, name="project-points-paste")]
