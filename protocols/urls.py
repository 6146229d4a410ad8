from django.urls import path

from protocols.views import protocols, submission

urlpatterns = [
    path("measurements/<int:pk>/review/", submission.review, name="measurement-review"),
    path("measurements/<int:pk>/preview/", submission.preview, name="measurement-preview"),
    path("protocols/", protocols.index, name="protocols"),
    path("protocols/xlsx/", protocols.workbook, name="protocols-workbook"),
    path("protocols/<int:pk>/", protocols.detail, name="protocol"),
    path("protocols/<int:pk>/approve/", protocols.approve, name="protocol-approve"),
    path("protocols/<int:pk>/return/", protocols.send_back, name="protocol-return"),
    path("protocols/<int:pk>/progress/", protocols.progress, name="protocol-progress"),
    path("protocols/<int:pk>/retry/", protocols.retry, name="protocol-retry"),
    path("protocols/<int:pk>/pdf/", protocols.pdf, name="protocol-pdf"),
    path("protocols/<int:pk>/preview/", protocols.preview, name="protocol-preview"),
    path("protocols/<int:pk>/working/", protocols.working, name="protocol-working"),
]
