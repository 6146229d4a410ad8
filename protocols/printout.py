"""A snapshot, made ready for the protocol's templates. Nothing here reads the database."""

import base64
import hashlib
import mimetypes
from dataclasses import dataclass
from datetime import date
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
from labsite.core.formats import as_entered, time_span
from labsite.measurements.method import Method, Report, all_methods
from labsite.measurements.models import Measurement
from labsite.measurements.wording import Remark, remarks_on
from protocols.models import Protocol
from protocols.snapshot import PointFacts, Snapshot


@dataclass(frozen=True)
class Approval:
    number: str
    issue_date: date
    name: str
    post: str


@dataclass(frozen=True)
class Deviation:
    remarks: list[Remark]
    reason: str


@dataclass(frozen=True)
class Printout:
    facts: Snapshot
    approval: Approval | None = None  # a draft has none

    @classmethod
    def of(cls, protocol: Protocol) -> Self:
        if protocol.issue_date is None:
            return cls(protocol.facts)
        signed = (protocol.approver_name, protocol.approver_post)
        return cls(protocol.facts, Approval(protocol.number, protocol.issue_date, *signed))

    def html(self) -> SafeString:
        """The protocol's body, in its own language, for a page or for the PDF."""
        return self.render(self.method.protocol_template)

    def render(self, template: str) -> SafeString:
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
            precipitation = Measurement.Precipitation(facts.precipitation).label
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
                room = (p.room, p.floor, p.room_length, p.room_width, p.room_height)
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
        logo = self.facts.logo
        if logo is None:
            return ""
        with default_storage.open(logo.name) as file:
            content = file.read()
        if hashlib.sha256(content).hexdigest() != logo.sha256:
            raise ValueError(f"The stored file {logo.name} has changed since submission")
        kind, _encoding = mimetypes.guess_type(logo.name)
        return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def deviations_among(remarks: list[Remark], reasons: dict[str, str]) -> list[Deviation]:
    """One reason answers for all the deviations with one code and cause."""
    by_key: dict[str, list[Remark]] = {}
    for remark in remarks:
        if remark.severity == Severity.DEVIATION:
            by_key.setdefault(remark.key, []).append(remark)
    return [Deviation(same, reasons.get(key, "")) for key, same in by_key.items()]
