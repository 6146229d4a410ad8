"""The costly pieces of a protocol's page, each laid out once and then kept."""

from collections.abc import Callable

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.crypto import salted_hmac
from django.utils.safestring import SafeString, mark_safe
from pydantic import BaseModel, TypeAdapter

from labsite.methods.base.reliance import Relied
from protocols.checking.figures import this_release
from protocols.checking.records import relied_on_by
from protocols.differences import differences
from protocols.models import Fragment, Protocol
from protocols.printing.printout import Printout

MOST_TABLES_IN_FULL = 6
_RELIED_ON = TypeAdapter(list[Relied])


class Overview(BaseModel):
    """All that the page needs of the snapshot, which may be megabytes long."""

    outcome: str
    deviations: str
    parts: str
    is_short: bool  # enough to be shown and checked whole as the page opens
    staff: list[int]


def _kept(protocol: Protocol, name: str, make: Callable[[], str], *sources: object) -> str:
    """Made again after an upgrade, and if the row was altered: a manager signs on what it says."""
    language = translation.get_language()
    key = {"protocol_id": protocol.pk, "name": name, "language": language}

    def stamp(content: str) -> str:
        made_from = [this_release(), protocol.snapshot_digest, key, *sources]
        return salted_hmac(__name__, f"{made_from}{content}", algorithm="sha256").hexdigest()

    stored = Fragment.objects.filter(**key).first()
    if stored and stored.stamp == stamp(stored.content):
        return stored.content
    content = make()
    Fragment.objects.bulk_create(
        [Fragment(**key, content=content, stamp=stamp(content))],
        update_conflicts=True,
        update_fields=["content", "stamp"],
        unique_fields=["protocol", "name", "language"],
    )
    return content


def _is_short(printout: Printout) -> bool:
    first, *others = printout.parts
    return not others and len(first.report.sections()) <= MOST_TABLES_IN_FULL


def overview_of(protocol: Protocol) -> Overview:
    def make() -> str:
        # Staff see the verdict even if the protocol withholds it.
        printout = Printout(protocol.facts.model_copy(update={"conformity": "verdict"}))
        context = {"protocol": protocol, "printout": printout}
        pieces = {
            name: render_to_string(f"protocols/sign_off/overview_{name}.html", context)
            for name in ("outcome", "deviations", "parts")
        }
        staff = [person.id for person in printout.people()]
        return Overview(**pieces, is_short=_is_short(printout), staff=staff).model_dump_json()

    return Overview.model_validate_json(_kept(protocol, "overview", make))


def reliance_of(protocol: Protocol, measurement_id: int) -> list[Relied]:
    """Return what one part relied on, without reading the snapshot again."""

    def make() -> str:
        relied_on = relied_on_by(protocol.part_of(measurement_id), measurement_id)
        return _RELIED_ON.dump_json(list(relied_on)).decode()

    with translation.override(protocol.language):  # so that all readers share one
        return _RELIED_ON.validate_json(_kept(protocol, f"relied-{measurement_id}", make))


def prepare_fragments(protocol: Protocol) -> None:
    """Make what the pages need, so that a manager's first view is as quick as the next."""
    for measurement_id in protocol.measurement_ids:
        reliance_of(protocol, measurement_id)
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            overview_of(protocol)


def document_of(protocol: Protocol) -> SafeString:
    def make() -> str:
        return Printout.of(protocol).html()

    with translation.override(protocol.language):
        return mark_safe(_kept(protocol, "document", make, protocol.number, settings.SITE_URL))


def differences_from(previous: Protocol, protocol: Protocol) -> SafeString:
    def make() -> str:
        found = differences(previous.facts, protocol.facts, translation.get_language())
        return render_to_string("protocols/sign_off/last_time.html", {"differences": found})

    return mark_safe(_kept(protocol, "differences", make, previous.snapshot_digest))
