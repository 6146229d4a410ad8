"""Findings and workings, put into the reader's language."""

import html
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.findings import Finding, Severity, Value
from calculations.results import Verdict
from labsite.core.formats import as_entered, day, sentence
from labsite.measurements.left_out.listing import LISTED, listing
from labsite.measurements.method import Method
from labsite.measurements.physics_wording import PHYSICS_WORDING
from labsite.measurements.quantities import name_of
from labsite.measurements.sheets import place_in_words

_MOST_NAMED_IN_A_BLOCK = 5

VERDICTS = {
    Verdict.COMPLIES: _("Within the limit"),
    Verdict.EXCEEDS: _("Exceeds the limit"),
    Verdict.UNDETERMINED: _("Undetermined"),
}
SEVERITIES = {
    Severity.BLOCK: _("Stops submission"),
    Severity.DEVIATION: _("Deviation"),
    Severity.NOTE: _("Note"),
}

COMMON_WORDING = PHYSICS_WORDING | {
    "role.source": _("source"),
    "role.background": _("background"),
    "role.reverberation": _("reverberation time"),
    "fact_missing.staff": _("Say in the details who did the work."),
    "fact_missing.meter": _("Choose a sound level meter in the details."),
    "fact_missing.calibrator": _("Choose a calibrator in the details."),
    "fact_missing.data_source": _("Say in the details where the levels come from."),
    "case.no_background": _("There is no background reading, so no correction is made."),
    "limited_by_background": _(
        "The background is too close, so these levels are upper bounds: %(quantities)s."
    ),
    "background_missing": _("The background was not measured, so no correction is made for it."),
    "band_missing.all": _("Fill in the grid “%(grid)s”."),
    "band_missing": _("“%(grid)s”, row %(reading)s lacks %(quantities)s."),
    "time_implausible.future": _("The measurement ends in the future. Check its dates and times."),
    "time_implausible.outside": _(
        "Reading %(reading)s lies outside the measurement's start and end."
    ),
    "time_implausible.late": _(
        "The first reading is dated %(date)s, over a day after the start. Correct the start, or "
        "type the readings' times again."
    ),
    "readings_left_out.excluded": _("Readings that were recorded but set aside: %(count)s."),
    "readings_left_out.not_chosen": _(
        "Readings that were recorded but are outside the scope of this protocol: %(count)s."
    ),
    "readings_set_aside.differ": _(
        "Readings that were set aside differ from those that were kept, and would have changed "
        "the result."
    ),
    "readings_set_aside.all": _(
        "Every reading of this kind that was taken here was set aside, so none of them is in the "
        "result."
    ),
    "readings_set_aside.not_chosen": _(
        "Readings were taken here, but this point or period is left out of the protocol, and the "
        "noise here may be worse than where it was rated."
    ),
    "meter_shared": _(
        "By the laboratory's records, %(instrument)s was also in use in another measurement on "
        "%(date)s at %(time)s (record № %(records)s). The time or the meter may be wrong in "
        "either."
    ),
    "limit_unconfirmed": _("A manager has yet to confirm the limit “%(limit)s”."),
    "limit_unconfirmed.retired": _("The limit “%(limit)s” is archived. Choose another."),
    "profile_unconfirmed": _("The method profile “%(profile)s” is unconfirmed or archived."),
    "calibration_missing.before": _("Enter the field calibration made before the readings."),
    "calibration_missing.after": _("Enter the field calibration made after the readings."),
    "calibration_drift": _(
        "The calibration drifted by %(drift)s dB, more than the %(allowed)s dB allowed. "
        "The readings must be repeated."
    ),
    "weather.range": _("The weather was outside the operating range of %(instrument)s."),
    "calibrator_class": _("A class 1 meter needs a class 1 calibrator."),
    "verification_invalid.no_certificate": _(
        "%(instrument)s has no verification certificate valid on %(date)s."
    ),
    "verification_invalid.out_of_service": _("%(instrument)s was out of service on %(date)s."),
    "serial_mismatch": _(
        "Readings come from a file of the meter № %(serial)s, which is not among the instruments."
    ),
    "fast_maximum": _(
        "LAmax was measured with the Fast time weighting; the standard asks for Slow."
    ),
    "spectrum_converted": _(
        "The meter's spectra were %(weighting)s-weighted. The weighting was taken off band by "
        "band, at the centre frequencies."
    ),
    "disturbance_left_out": _("Left out as a disturbance: %(span)s (%(reason)s)."),
    "overload": _("Reading %(reading)s is overloaded. Repeat it, or mark it as not used."),
    "overload.background": _(
        "Background reading %(reading)s is overloaded. Repeat it, or mark it as not used."
    ),
}


@dataclass(frozen=True)
class Remark:
    """Findings that say the same of several places, said once."""

    key: str
    severity: Severity
    text: SafeString
    citation: str
    places: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        plain = html.unescape(strip_tags(self.text))
        return f"{'; '.join(self.places)}: {plain}" if self.places else plain

    @property
    def severity_label(self) -> str:
        return str(SEVERITIES[self.severity])


def remarks_on(findings: Iterable[Finding], method: Method) -> list[Remark]:
    """The gravest first."""
    remarks: dict[tuple[str, str], Remark] = {}
    for finding in findings:
        text = _sentence(finding, method)
        cited = citation(finding.standard, finding.clause)
        remark = remarks.setdefault(
            (text, cited), Remark(finding.key, finding.severity, text, cited)
        )
        place = place_in_words(
            str(method.wording.get(f"place.{finding.point}", finding.point)), finding.period
        )
        if place and place not in remark.places:
            remark.places.append(place)
    return sorted(remarks.values(), key=lambda remark: list(Severity).index(remark.severity))


def standard_name(standard: str) -> str:
    """`GOST R EN 12354-2` is `ГОСТ Р ЕН 12354-2` in Russian."""
    words = {"GOST": gettext("GOST"), "R": gettext("R"), "EN": gettext("EN")}
    return " ".join(words.get(word, word) for word in standard.split())


def citation(standard: str, clause: str) -> str:
    if not clause:
        return standard_name(standard)
    return gettext("%(standard)s, clause %(clause)s") % {
        "standard": standard_name(standard),
        "clause": clause,
    }


def _sentence(finding: Finding, method: Method) -> SafeString:
    values = {name: _value(name, value, finding) for name, value in finding.values.items()}
    if "role" in values:
        values["role"] = str(method.wording[f"role.{values['role']}"])
    text = sentence(method.wording[finding.key], **values)
    if isinstance(rows := finding.values.get(LISTED), list):
        return format_html("{} {}", text, listing(map(str, rows), method.wording))
    return text


def _value(name: str, value: Value, finding: Finding) -> str:
    if isinstance(value, list):
        parts: list[Any] = value
        words = [name_of(each) if name == "quantities" else str(each) for each in parts]
        # A block is never printed, and a half-typed row of thirds would fill the page.
        if finding.severity == Severity.BLOCK and len(words) > _MOST_NAMED_IN_A_BLOCK:
            words = [*words[:3], "…", words[-1]]
        return sentence("; ".join(words)) if name == "quantities" else "; ".join(words)
    if isinstance(value, str):
        return day(value) if name == "date" else value
    return as_entered(value)
