from typing import Any

from django.urls import URLPattern, path

from labsite.measurements.models import Limit, MethodProfile, Requirement
from labsite.references.forms import LimitForm, ProfileForm, RequirementForm
from labsite.references.views import catalogue, confirming, limit_tables, limits_and_profiles


def _reference_routes(name: str, model: Any, form: Any) -> list[URLPattern]:
    one, kind = f"{name}s/<int:pk>", {"model": model}
    listing = {**kind, "template": f"references/{name}s.html"}
    page = {**kind, "template": f"references/{name}.html"}
    return [
        path(f"{name}s/", limits_and_profiles.index, listing, name=f"{name}s"),
        path(f"{one}/", limits_and_profiles.detail, page, name=name),
        path(f"{one}/edit/", limits_and_profiles.edit, {**kind, "form": form}, name=f"{name}-edit"),
        path(
            f"{one}/new-edition/",
            limits_and_profiles.new_edition,
            {**kind, "form": form},
            name=f"{name}-new-edition",
        ),
        path(
            f"{one}/confirm/<int:version>/",
            limits_and_profiles.confirm,
            kind,
            name=f"{name}-confirm",
        ),
        path(f"{one}/archive/", limits_and_profiles.archive, kind, name=f"{name}-archive"),
    ]


urlpatterns = [
    path("catalogue/", catalogue.index, name="catalogue"),
    path("catalogue/new/", catalogue.new, name="entry-new"),
    path("catalogue/<int:pk>/", catalogue.detail, name="entry"),
    path("catalogue/<int:pk>/edit/", catalogue.edit, name="entry-edit"),
    path("catalogue/<int:pk>/archive/", catalogue.archive, name="entry-archive"),
    path("limits/confirm/", confirming.together, name="references-confirm"),
    path("limits/new/", limits_and_profiles.new_limit, name="limit-new"),
    path("limits/import/", limit_tables.paste, name="limit-import"),
    path("limits/new-edition/", limit_tables.new_edition, name="limits-new-edition"),
    path("limits/sanpin/", limit_tables.date_the_sanpin, name="limits-sanpin"),
    path("requirements/new/", limits_and_profiles.new_requirement, name="requirement-new"),
    path("profiles/new/<slug:method>/", limits_and_profiles.new_profile, name="profile-new"),
    path(
        "profiles/<int:pk>/default/",
        limits_and_profiles.set_default_profile,
        name="profile-default",
    ),
    *_reference_routes("limit", Limit, LimitForm),
    *_reference_routes("requirement", Requirement, RequirementForm),
    *_reference_routes("profile", MethodProfile, ProfileForm),
]
