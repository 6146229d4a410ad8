from django.urls import path

from labsite.histories.page import views

urlpatterns = [
    path("time-histories/<int:pk>/", views.page, name="timehistory"),
]
