from django.urls import path

from labsite.histories import starting
from labsite.histories.page import views

urlpatterns = [
    path("meter-files/<int:pk>/rate/", starting.start, name="meterfile-rate"),
    path("time-histories/<int:pk>/", views.page, name="timehistory"),
    path("time-histories/<int:pk>/trace/", views.trace, name="timehistory-trace"),
    path("time-histories/<int:pk>/selection/", views.selection, name="timehistory-selection"),
    path("time-histories/<int:pk>/trial/", views.trial, name="timehistory-trial"),
    path("time-histories/<int:pk>/change/", views.change, name="timehistory-change"),
    path("time-histories/<int:pk>/log/", views.log, name="timehistory-log"),
    path("time-histories/<int:pk>/remove/", views.remove, name="timehistory-remove"),
]
