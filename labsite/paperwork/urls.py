from django.urls import include, path

urlpatterns = [
    path("", include("labsite.paperwork.requests.urls")),
]
