"""Every route in the URL list, and addresses for them in the records that a test has made."""

from django.urls import URLResolver, get_resolver, reverse

from labsite.accounts.models import ApiToken, Client, Letter, NumberSeries, Seal, User
from labsite.accreditation.models import Authorisation, ScopeEntry
from labsite.instruments.models import Calibration, Instrument
from labsite.measurements.models import (
    Attachment,
    CatalogueEntry,
    ClientRequest,
    Limit,
    Measurement,
    MeterFile,
    MethodProfile,
    Reading,
    RememberedAnswer,
    Requirement,
    TimeHistory,
)
from labsite.methods.registry import all_methods
from labsite.paperwork.models import HandOver
from labsite.projects.models import Marker, Plan, Point, Project, Room, Visit
from protocols.models import ExternalProtocol, Protocol, ProtocolForm, Signature

_MODELS = {
    model.__name__.lower(): model
    for model in (Client, User, Instrument, Calibration, Project, Point, Limit, Measurement)
} | {"profile": MethodProfile, "reading": Reading, "protocol": Protocol, "entry": CatalogueEntry}
_MODELS |= {"meterfile": MeterFile, "plan": Plan, "marker": Marker, "attachment": Attachment}
_MODELS |= {"room": Room, "visit": Visit, "token": ApiToken, "signature": Signature}
_MODELS |= {"form": ProtocolForm, "requirement": Requirement, "letter": Letter}
_MODELS |= {"series": NumberSeries, "scope": ScopeEntry, "authorisation": Authorisation}
_MODELS |= {"remembered": RememberedAnswer, "timehistory": TimeHistory}
_MODELS |= {"external": ExternalProtocol, "externalprotocol": ExternalProtocol}
_MODELS |= {"request": ClientRequest, "handover": HandOver}
_MADE_WITHIN = {
    "calibration-new": Instrument,
    "visit-new": Measurement,
    **dict.fromkeys(("point-new", "room-new", "plan-new", "measurement-new"), Project),
}
_OTHER_ARGUMENTS = {
    "method": "noise",
    "version": 1,
    "token": "x",
    "step": 1,
    "uidb64": "MQ",
    "name": "ru/client.md",
    "stem": "0" * 32,
}


def all_routes(patterns=None, namespace=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else namespace
            yield from all_routes(pattern.url_patterns, inner)
        else:
            yield f"{namespace}{pattern.name}", pattern


def paths_of(name, pattern):
    """One for each record that the route could be about."""
    wanted = pattern.pattern.regex.groupindex
    arguments = {key: value for key, value in _OTHER_ARGUMENTS.items() if key in wanted}
    if name == "calculator":
        return [reverse(name, args=[key]) for key, each in all_methods().items() if each.calculator]
    if name == "seal-certificate":
        return [reverse(name, args=[each.fingerprint]) for each in Seal.objects.all()]
    if name == "verification":
        return [each.verification_path for each in Protocol.objects.exclude(token="")]
    if "pk" not in wanted:
        return [reverse(name, kwargs=arguments)]
    model = _MADE_WITHIN.get(name) or _MODELS[pattern.name.split("-")[0]]
    ids = model.objects.order_by("pk").values_list("pk", flat=True)
    return [reverse(name, kwargs={"pk": pk, **arguments}) for pk in ids]


def page_paths():
    """Without the PDFs made on request, which are slow."""
    return [
        path
        for name, pattern in all_routes()
        if not name.startswith("api:")
        and not name.endswith(("-papers", "-preview", "-record", "-sample", "validation-pdf"))
        for path in paths_of(name, pattern)
    ]
