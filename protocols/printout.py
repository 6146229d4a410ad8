"""A snapshot, made ready for the protocol's templates. Nothing here reads the database."""

import base64
import hashlib
import mimetypes
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.findings import Severity
from calculations.registry import calculation_for
from calculations.results import Result
from calculations.rounding import rounded
from labsite.core.addresses import public_url
from labsite.core.formats import as_entered, time_span
from labsite.core.pictures import Picture
from labsite.methods.base.method import Method
from labsite.methods.base.report import Report
from labsite.methods.registry import all_methods
from labsite.methods.wording.remarks import Remark, remarks_on
from labsite.projects.drawing import Drawing, Sketch
from labsite.projects.models import Visit
from protocols.models import Protocol
from protocols.snapshot import Approval, AttachmentFacts, PointFacts, Snapshot, StoredImage

_WORKING = re.compile(r' data-working="[^"]*"')  # in users' text, a quote is escaped


@dataclass(frozen=True)
class Deviation:
    remarks: list[Remark]
    reason: str


@dataclass(frozen=True)
class Printout:
    facts: Snapshot
    approval: Approval | None = None  # a draft has none
    embeds_pictures: bool = False  # a page links to them instead

    @classmethod
    def of(cls, protocol: Protocol) -> Self:
        if protocol.issue_date is None:
            return cls(protocol.facts)
        approval = Approval(
            number=protocol.number,
            issue_date=protocol.issue_date,
            name=protocol.approver_name,
            post=protocol.approver_post,
            verification_url=public_url(protocol.verification_path),
        )
        return cls(protocol.facts, approval)

    def html(self) -> SafeString:
        """The protocol's body, in its own language, for a page or for the PDF."""
        return self._render(self.method.protocol_template)

    def document(self) -> str:
        """The whole HTML of the PDF, in which figures do not open."""
        html = replace(self, embeds_pictures=True)._render("protocols/print.html")
        return _WORKING.sub("", html)

    def _render(self, template: str) -> SafeString:
        with translation.override(self.facts.language):
            context = {"printout": self, "approval": self.approval, "report": self.report}
            return render_to_string(template, {**context, **dict(self.facts)})

    @property
    def method(self) -> Method:
        return all_methods()[self.facts.measurement.method]

    @cached_property
    def result(self) -> Result:
        return calculation_for(self.facts.document).result.model_validate(self.facts.result)

    @cached_property
    def report(self) -> Report:
        document = calculation_for(self.facts.document).document.model_validate(self.facts.document)
        setup = self.method.setup.model_validate(self.facts.measurement.setup)
        return self.method.report(setup, document, self.result)

    def when(self) -> str:
        return time_span(self.facts.started_at, self.facts.ended_at)

    def remarks(self) -> list[Remark]:
        return remarks_on(self.facts.findings, self.method)

    def notes(self) -> list[Remark]:
        return [remark for remark in self.remarks() if remark.severity == Severity.NOTE]

    def deviations(self) -> list[Deviation]:
        return deviations_among(self.remarks(), self.facts.reasons)

    def weather(self) -> str:
        facts = self.facts.measurement
        figures = (
            (_("Air temperature %(value)s °C."), facts.temperature),
            (_("Relative humidity %(value)s %%."), facts.humidity),
            (_("Wind speed %(value)s m/s."), facts.wind_speed),
            (_("Atmospheric pressure %(value)s mm Hg."), facts.pressure),
        )
        sentences = [
            text % {"value": as_entered(value)} for text, value in figures if value is not None
        ]
        if not sentences:
            return _("The weather was not recorded.")
        if any(not point.indoors for point in self.facts.points):
            precipitation = Visit.Precipitation(facts.precipitation).label
            sentences.append(_("Precipitation: %(kind)s.") % {"kind": precipitation})
            sentences += [_("A windscreen was fitted.")] if facts.windscreen else []
            sentences += (
                [_("The microphone is all-weather.")] if facts.all_weather_microphone else []
            )
        elif self.facts.points and facts.wind_speed is None:
            sentences.append(_("Wind does not apply indoors."))
        return " ".join(sentences)

    def drift(self) -> float | None:
        before = self.facts.measurement.calibration_before
        after = self.facts.measurement.calibration_after
        return None if before is None or after is None else rounded(abs(after - before), 6)

    def rooms(self) -> list[list[PointFacts]]:
        """The indoor points, grouped where their rooms are described alike."""
        rooms: dict[tuple[Any, ...], list[PointFacts]] = {}
        for p in self.facts.points:
            if p.indoors:
                room = (p.room_label, p.floor, p.room_length, p.room_width, p.room_height)
                rooms.setdefault((*room, p.furnished, p.furnishing), []).append(p)
        return list(rooms.values())

    def own_rules(self) -> list[tuple[str, str]]:
        """The method profile's figures that differ from the standard's."""
        profile, rules = self.facts.measurement.profile, self.method.rules
        if profile is None or rules is None:
            return []
        standard = rules().answers()
        own = rules.model_validate(profile.rules).answers()
        return [answer for name, answer in own.items() if answer != standard[name]]

    def logo_url(self) -> str:
        return _data_url(self.facts.logo) if self.facts.logo else ""

    def drawings(self) -> list[Drawing]:
        """The plans, and the bare outline of each room that has no point on any of them."""
        unplaced, unnamed = self.points_on_no_plan(), _("Room")
        outlines = [
            Sketch(
                caption=f"{points[0].room_label or unnamed} ({', '.join(p.name for p in points)})",
                room_length=points[0].room_length,
                room_width=points[0].room_width,
            )
            for points in self.rooms()
            if points[0].room_area and all(point.name in unplaced for point in points)
        ]
        return [
            Drawing(sketch, self._url(sketch.picture) if sketch.picture else "")
            for sketch in (*self.facts.plans, *outlines)
        ]

    def points_on_no_plan(self) -> list[str]:
        marks = (mark for plan in self.facts.plans for mark in plan.marks)
        placed = {mark.name for mark in marks if not mark.is_source}
        return [point.name for point in self.facts.points if point.name not in placed]

    def attached(self) -> list[tuple[AttachmentFacts, list[str]]]:
        """Each with the addresses of its pictures."""
        return [(each, list(map(self._url, each.pictures))) for each in self.facts.attachments]

    def _url(self, picture: Picture) -> str:
        return _data_url(picture) if self.embeds_pictures else picture.url


def _data_url(image: StoredImage | Picture) -> str:
    with default_storage.open(image.name) as file:
        content = file.read()
    if hashlib.sha256(content).hexdigest() != image.sha256:
        raise ValueError(f"The stored file {image.name} has changed since submission")
    kind, _encoding = mimetypes.guess_type(image.name)
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def deviations_among(remarks: list[Remark], reasons: dict[str, str]) -> list[Deviation]:
    """One reason answers for all the deviations with one code and cause."""
    by_key: dict[str, list[Remark]] = {}
    for remark in remarks:
        if remark.severity == Severity.DEVIATION:
            by_key.setdefault(remark.key, []).append(remark)
    return [Deviation(same, reasons.get(key, "")) for key, same in by_key.items()]
