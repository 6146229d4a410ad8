from django.urls import path

from protocols.moving_in import views

urlpatterns = [path("protocols/move-in/", views.move_in, name="protocols-move-in")]
