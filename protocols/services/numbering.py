"""The number that a protocol gets next in its series, or why it can get none."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from labsite.accounts.models import Laboratory, Numbering, NumberSeries
from labsite.accounts.number_pattern import has_request, has_year, protocol_number
from labsite.accounts.series import name_of_series
from labsite.core.formats import printable
from protocols.models.protocol import LONGEST_NUMBER, Protocol


def further(series: Numbering) -> NumberSeries | None:
    """Return the series as a protocol refers to it, which for the main one is None."""
    return series if isinstance(series, NumberSeries) else None


def numbered_in(series: Numbering) -> QuerySet[Protocol]:
    """Return its protocols in the order of their numbers."""
    numbered = Protocol.objects.filter(series=further(series), year__isnull=False)
    return numbered.defer("snapshot").order_by("year", "sequence")


@dataclass(frozen=True)
class NextNumber:
    """It is a forecast, unless the caller holds the laboratory's lock."""

    series: Numbering
    day: date
    request: str

    @classmethod
    def in_series(cls, series_id: int | None, request: str, day: date | None = None) -> Self:
        laboratory = Laboratory.objects.get()
        series = NumberSeries.objects.get(pk=series_id) if series_id else laboratory
        return cls(series, day or laboratory.today, printable(request))

    @classmethod
    def of(cls, protocol: Protocol) -> Self:
        """Take the series and the request as they were submitted, leaving the snapshot unread."""
        wanted = ("snapshot__form__series_id", "snapshot__project")
        series_id, project = Protocol.objects.values_list(*wanted).get(pk=protocol.pk)
        return cls.in_series(series_id, project["request_reference"])

    @cached_property
    def sequence(self) -> int:
        given = numbered_in(self.series)
        if has_year(self.series.number_pattern):
            given = given.filter(year=self.day.year)
        last = given.values_list("sequence", flat=True).last()
        return max((last or 0) + 1, self.series.skip_in(self.day.year) or 0)

    @property
    def text(self) -> str:
        return protocol_number(self.series.number_pattern, self.day, self.sequence, self.request)

    def fault_of_request(self) -> str:
        """Say why the project's request cannot go into the number; nothing if it can."""
        pattern = self.series.number_pattern
        if has_request(pattern) and not self.request:
            return _(
                "The protocol's number includes the request's (%(pattern)s), "
                "but the project's “Request or contract” is empty."
            ) % {"pattern": pattern}
        if len(self.text) > LONGEST_NUMBER:
            rest = len(protocol_number(pattern, self.day, self.sequence))
            return _(
                "The protocol's number includes the request's (%(pattern)s), but the project's "
                "“Request or contract” is too long for it. Most characters allowed: %(most)s."
            ) % {"pattern": pattern, "most": (LONGEST_NUMBER - rest) // pattern.count("{request}")}
        return ""

    def obstacle(self) -> str:
        """Say why a waiting protocol cannot have this number, and who mends it."""
        if fault := self.fault_of_request():
            mending = _("Return the protocol, correct the project, and submit it again.")
            return f"{fault} {mending}"
        if Protocol.objects.filter(number=self.text).exclude(number="").exists():
            return _(
                "The next number of the series “%(series)s” is %(number)s, which another protocol "
                "has. An administrator must change the series' pattern, or set “Continue from "
                "number”, under Laboratory."
            ) % {"series": name_of_series(self.series), "number": self.text}
        return ""
