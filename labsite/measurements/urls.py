from typing import Any

from django.urls import URLPattern, path

from labsite.measurements.forms import LimitForm, ProfileForm
from labsite.measurements.models import Limit, MethodProfile
from labsite.measurements.views import (
    attachments,
    calculator,
    catalogue,
    entry,
    importing,
    measurements,
    references,
    variants,
)


def _reference_routes(name: str, model: Any, form: Any) -> list[URLPattern]:
    one, kind = f"{name}s/<int:pk>", {"model": model}
    listing = {**kind, "template": f"measurements/{name}s.html"}
    page = {**kind, "template": f"measurements/{name}.html"}
    return [
        path(f"{name}s/", references.index, listing, name=f"{name}s"),
        path(f"{one}/", references.detail, page, name=name),
        path(f"{one}/edit/", references.edit, {**kind, "form": form}, name=f"{name}-edit"),
        path(f"{one}/confirm/<int:version>/", references.confirm, kind, name=f"{name}-confirm"),
        path(f"{one}/archive/", references.archive, kind, name=f"{name}-archive"),
    ]


urlpatterns = [
    path("measurements/", measurements.index, name="measurements"),
    path("projects/<int:pk>/measure/<slug:method>/", measurements.new, name="measurement-new"),
    path("measurements/<int:pk>/", entry.readings, name="measurement"),
    path("measurements/<int:pk>/cells/", entry.cells, name="measurement-cells"),
    path("measurements/<int:pk>/results/", entry.results, name="measurement-results"),
    path("measurements/<int:pk>/working/", entry.working, name="measurement-working"),
    path("measurements/<int:pk>/details/", measurements.details, name="measurement-details"),
    path("measurements/<int:pk>/history/", measurements.history, name="measurement-history"),
    path("measurements/<int:pk>/archive/", measurements.archive, name="measurement-archive"),
    path("measurements/<int:pk>/copy/", variants.copy, name="measurement-copy"),
    path("measurements/<int:pk>/compare/", variants.compare, name="measurement-compare"),
    path("measurements/<int:pk>/xlsx/", entry.workbook, name="measurement-workbook"),
    path("measurements/<int:pk>/import/", importing.page, name="measurement-import"),
    path("measurements/<int:pk>/repeat/", measurements.repeat, name="measurement-repeat"),
    path("measurements/<int:pk>/attachments/", attachments.index, name="measurement-attachments"),
    path("attachments/<int:pk>/edit/", attachments.edit, name="attachment-edit"),
    path("attachments/<int:pk>/archive/", attachments.archive, name="attachment-archive"),
    path("attachments/<int:pk>/original/", attachments.original, name="attachment-original"),
    path("meter-files/<int:pk>/", importing.original, name="meterfile"),
    path("meter-files/<int:pk>/progress/", importing.progress, name="meterfile-progress"),
    path("meter-files/<int:pk>/answer/", importing.answer, name="meterfile-answer"),
    path("meter-files/<int:pk>/columns/", importing.columns, name="meterfile-columns"),
    path("meter-files/<int:pk>/history/", importing.history, name="meterfile-history"),
    path("meter-files/<int:pk>/remove/", importing.remove, name="meterfile-remove"),
    path("catalogue/", catalogue.index, name="catalogue"),
    path("catalogue/new/", catalogue.new, name="entry-new"),
    path("catalogue/<int:pk>/", catalogue.detail, name="entry"),
    path("catalogue/<int:pk>/edit/", catalogue.edit, name="entry-edit"),
    path("catalogue/<int:pk>/archive/", catalogue.archive, name="entry-archive"),
    path("calculators/", calculator.index, name="calculators"),
    path("calculators/<slug:method>/", calculator.page, name="calculator"),
    path("limits/new/", references.new_limit, name="limit-new"),
    path("limits/import/", references.paste_limits, name="limit-import"),
    path("profiles/new/<slug:method>/", references.new_profile, name="profile-new"),
    *_reference_routes("limit", Limit, LimitForm),
    *_reference_routes("profile", MethodProfile, ProfileForm),
]
