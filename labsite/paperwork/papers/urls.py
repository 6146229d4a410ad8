from django.urls import path

from labsite.paperwork.papers import views

urlpatterns = [
    path("requests/<int:pk>/papers/", views.papers, name="request-papers"),
    path("forms/paper-codes/", views.codes, name="paper-codes"),
]
