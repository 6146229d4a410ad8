from django.urls import path

from protocols.listing import views

urlpatterns = [
    path("protocols/", views.index, name="protocols"),
    path("protocols/xlsx/", views.workbook, name="protocols-workbook"),
    path("protocols/zip/", views.zipped, name="protocols-zip"),
]
