from django.urls import include, path

urlpatterns = [
    path("", include("labsite.paperwork.requests.urls")),
    path("", include("labsite.paperwork.papers.urls")),
    path("", include("labsite.paperwork.hand_over.urls")),
]
