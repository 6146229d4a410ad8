from django.urls import include, path

from protocols.views import (
    contents,
    instruments,
    links,
    points,
    protocols,
    public,
    rechecking,
    records,
    signatures,
    submission,
)

urlpatterns = [
    path("measurements/<int:pk>/review/", submission.review, name="measurement-review"),
    path("measurements/<int:pk>/preview/", submission.preview, name="measurement-preview"),
    path("measurements/<int:pk>/readiness/", submission.readiness, name="measurement-readiness"),
    path("measurements/<int:pk>/as-part/", submission.as_part, name="measurement-as-part"),
    path("points/<int:pk>/", points.detail, name="point"),
    path("protocols/", protocols.index, name="protocols"),
    path("protocols/xlsx/", protocols.workbook, name="protocols-workbook"),
    path("protocols/recheck/", rechecking.index, name="protocols-recheck"),
    path("protocols/<int:pk>/", protocols.detail, name="protocol"),
    *(
        path(f"protocols/<int:pk>/{step}/", protocols.view_of_step(step), name=f"protocol-{step}")
        for step in protocols.STEPS
    ),
    path(
        "protocols/<int:pk>/amend/cancel/",
        protocols.cancel_amendment,
        name="protocol-cancel-amendment",
    ),
    path("protocols/<int:pk>/progress/", protocols.progress, name="protocol-progress"),
    path("protocols/<int:pk>/retry/", protocols.retry, name="protocol-retry"),
    path("protocols/<int:pk>/pdf/", protocols.pdf, name="protocol-pdf"),
    path("protocols/<int:pk>/preview/", protocols.preview, name="protocol-preview"),
    path("protocols/<int:pk>/record/", records.filled, name="protocol-record"),
    path("measurements/<int:pk>/record/", records.blank, name="measurement-record"),
    path("protocols/<int:pk>/working/", contents.working, name="protocol-working"),
    path("protocols/<int:pk>/part/", contents.part, name="protocol-part"),
    path("protocols/<int:pk>/document/", contents.document, name="protocol-document"),
    path("protocols/<int:pk>/xlsx/", contents.workbook, name="protocol-workbook"),
    path("protocols/<int:pk>/changes/", protocols.changes, name="protocol-changes"),
    path("protocols/<int:pk>/take-back/", protocols.take_back, name="protocol-take-back"),
    path("signatures/<int:pk>/", signatures.download, name="signature"),
    path("signatures/<int:pk>/archive/", signatures.archive, name="signature-archive"),
    path("calibrations/<int:pk>/protocols/", instruments.in_doubt, name="calibration-protocols"),
    path("protocols/<int:pk>/link/", links.make, name="protocol-link"),
    path("protocols/<int:pk>/link/mail/", links.mail, name="protocol-link-mail"),
    path("protocols/<int:pk>/link/end/", links.end, name="protocol-link-end"),
    path("get/<slug:token>/", links.page, name="link"),
    path("get/<slug:token>/pdf/", links.pdf, {"step": 0}, name="link-pdf"),
    path("get/<slug:token>/replacement/<int:step>/", links.pdf, name="link-replacement"),
    path("get/<slug:token>/signatures/<int:pk>/", links.signature, name="signature-by-link"),
    path("", include("protocols.state_register.urls")),
    path("verify/<slug:token>/", public.verification, name="verification"),
]
