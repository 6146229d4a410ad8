from django.urls import path

from labsite.histories import starting
from labsite.histories.page import views

urlpatterns = [
    path("meter-files/<int:pk>/rate/", starting.start, name="meterfile-rate"),
    path("time-histories/<int:pk>/", views.page, name="timehistory"),
]
