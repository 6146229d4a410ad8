from django.urls import path

from labsite.paperwork.hand_over import views

urlpatterns = [
    path("requests/<int:pk>/hand-over/", views.record, name="request-hand-over"),
    path("hand-overs/<int:pk>/take-back/", views.take_back, name="handover-take-back"),
]
