from django.urls import path

from labsite.paperwork.requests import views

urlpatterns = [
    path("requests/", views.index, name="requests"),
    path("requests/new/", views.new, name="request-new"),
    path("requests/<int:pk>/", views.detail, name="request"),
    path("requests/<int:pk>/edit/", views.edit, name="request-edit"),
    path("requests/<int:pk>/archive/", views.archive, name="request-archive"),
    path(
        "requests/<int:pk>/review/take-back/",
        views.take_review_back,
        name="request-review-take-back",
    ),
]
