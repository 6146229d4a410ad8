"""Making one history's rows of meter files, or saying why they make none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
from django.utils.translation import gettext as _

from calculations.history.rows import Numbers, Rows
from calculations.weighting import weight
from labsite.core.formats import exact_span
from labsite.histories.rows.clock import HOUR, Stretch, gaps_in, skipped_hours
from labsite.histories.rows.columns import energies_of
from labsite.histories.rows.logs import (
    MAXIMA_BEST_FIRST,
    Log,
    log_of_file,
    log_of_history,
    refusal,
)
from labsite.histories.rows.merging import merged
from labsite.histories.rows.ordering import in_order
from labsite.histories.rows.stored import About, StoredRows
from labsite.importing.history import looks_like_a_log
from labsite.measurements.models import MeterFile
from labsite.measurements.models.time_history import Irregularity, RowFacts
from labsite.meterfiles.files.limits import MOST_ROWS
from labsite.meterfiles.tables.meanings import BAND_NAMES

MOST_DAYS = 31
MOST_LISTED_IRREGULARITIES = 20
_BANDS_OF_A_SUM = (  # with any of these missing, the sum is not LAeq
    [name for name in BAND_NAMES if name.startswith("thirds.") and 100 <= float(name[7:]) <= 3150],
    [name for name in BAND_NAMES if name.startswith("octaves.") and 125 <= float(name[8:]) <= 4000],
)


@dataclass(frozen=True)
class Joined:
    rows: Rows
    about: About
    log: Log

    @property
    def facts(self) -> RowFacts:
        return self.about.facts

    def columns(self) -> Iterator[tuple[str, Numbers]]:
        """Yield every column that is kept, one at a time."""
        yield "LAeq", self.rows.LAeq
        if self.rows.LAmax is not None:
            yield "LAmax", self.rows.LAmax
        for name in ("LAImax", *self.facts.bands):
            if name in self.log.names:
                yield name, self.log.column(name)


def joined(parts: Sequence[MeterFile | StoredRows], zone: tzinfo) -> Joined:
    """Join files, in any order, with each other or with an earlier history's rows."""
    logs: list[Log] = []
    for part in parts:
        logs.append(log_of_history(part) if isinstance(part, StoredRows) else log_of_file(part))
        _check_count(logs[-1].name, sum(len(each.starts) for each in logs) // 2)
    return joined_logs(logs, zone)


def joined_logs(logs: Sequence[Log], zone: tzinfo) -> Joined:
    _check_one_meter(logs)
    logs = sorted((in_order(each, zone) for each in logs), key=lambda log: (log.span, log.names))
    log = merged(logs)
    levels = _equivalent_levels(log, logs)
    has_value = ~np.isnan(levels)
    log, levels = log.where(has_value), levels[has_value]
    _check_size(log)
    maximum = _common_maximum(log, logs)
    skipped = skipped_hours(zone, log.starts, log.durations)
    rows = Rows(
        log.starts / 1000,
        log.durations / 1000,
        levels,
        LAmax=log.column(maximum) if maximum else None,
        overloads=log.overloads if log.overloads.any() else None,
        skipped=tuple((each.start / 1000, each.end / 1000) for each in skipped),
    )
    if not looks_like_a_log(rows.starts, rows.durations):
        raise refusal(log.name, _("These are separate readings, and not a meter's log."))
    about = About(
        facts=_facts(log, maximum, skipped),
        files=log.files,
        serial=log.serial,
        is_summed="LAeq" not in log.names,
        skipped=rows.skipped,
        repeats=log.repeats,
    )
    return Joined(rows, about, log)


def _check_one_meter(logs: Sequence[Log]) -> None:
    by_serial = {log.serial: log for log in logs if log.serial}
    if len(by_serial) > 1:
        one, other, *_rest = by_serial.values()
        text = _("They are from different meters, %(one)s and %(other)s. Make a history of each.")
        serials = {"one": one.serial, "other": other.serial}
        raise refusal(f"{one.name}, {other.name}", text % serials)


def _check_count(name: str, count: int) -> None:
    if count > MOST_ROWS:
        text = _("A time history may have %(count)s rows at most. Make several shorter ones.")
        raise refusal(name, text % {"count": MOST_ROWS})


def _check_size(log: Log) -> None:
    _check_count(log.name, len(log.starts))
    if log.span.length > (MOST_DAYS * 24 + 1) * HOUR:  # summer time may add an hour
        text = _("The rows span %(span)s. A time history may span %(count)s days at most.")
        raise refusal(log.name, text % {"span": exact_span(*log.span.moments), "count": MOST_DAYS})


def _equivalent_levels(whole: Log, logs: Sequence[Log]) -> Numbers:
    """Give the files' own LAeq. Where a file has only bands, give their A-weighted sum."""
    has_own = "LAeq" in whole.names
    levels = np.array(whole.column("LAeq")) if has_own else np.full(len(whole.starts), np.nan)
    for log in (each for each in logs if "LAeq" not in each.names):
        rows = _rows_during(log, whole)
        if np.isnan(levels[rows]).mean() > 0.5:
            levels[rows] = np.where(np.isnan(levels[rows]), _summed(whole, log, rows), levels[rows])
        if np.isnan(levels[rows]).all():
            text = _("The file has no LAeq, nor the bands from which to work it out.")
            raise refusal(log.name, text)
    return levels


def _rows_during(log: Log, whole: Log) -> slice:
    return slice(*np.searchsorted(whole.starts + whole.durations // 2, log.span).tolist())


def _summed(whole: Log, log: Log, rows: slice) -> Numbers:
    energy = np.zeros(rows.stop - rows.start)
    for needed in _BANDS_OF_A_SUM:
        if set(needed) <= set(log.names):
            kind = needed[0].partition(".")[0]
            for name in (each for each in log.names if each.startswith(kind)):
                band = name.partition(".")[2]
                energy += energies_of(whole.column(name)[rows] + weight("A", band))
            break
    return 10 * np.log10(np.where(energy > 0, energy, np.nan))


def _common_maximum(whole: Log, logs: Sequence[Log]) -> str:
    """Choose the best column of maxima that runs through every file."""
    lacking = None
    for name in (each for each in MAXIMA_BEST_FIRST if each in whole.names):
        is_blank = np.isnan(whole.column(name))
        others = (log for log in logs if name not in log.names)
        blank = [
            log
            for log in others
            if 2 * is_blank[rows := _rows_during(log, whole)].sum() > rows.stop - rows.start
        ]
        if not blank:
            return name
        lacking = lacking or (blank[0].name, name)
    if lacking:
        text = _("The file has no %(column)s, which the others have. Export them all alike.")
        raise refusal(lacking[0], text % {"column": lacking[1]})
    return ""


def _facts(log: Log, maximum: str, skipped: Sequence[Stretch]) -> RowFacts:
    gaps = gaps_in(log.starts, log.durations, skipped)
    longest = gaps[np.argsort(gaps[:, 0] - gaps[:, 1], kind="stable")[:MOST_LISTED_IRREGULARITIES]]
    others = [*log.repeats, *(each.named("summer_time") for each in skipped)]
    found = [*others, *(Stretch(*each).named("gap") for each in longest.tolist())]
    listed = sorted(found, key=_importance)[:MOST_LISTED_IRREGULARITIES]
    start, end = log.span.moments
    return RowFacts(
        start=start,
        end=end,
        count=len(log.starts),
        step=float(np.quantile(log.durations, 0.5, method="higher")) / 1000,
        maximum=maximum,
        bands=tuple(name for name in BAND_NAMES if name in log.names),
        weighting=log.weighting,
        irregularities=tuple(sorted(listed, key=lambda each: each.start)),
        irregularity_count=len(others) + len(gaps),
    )


def _importance(irregularity: Irregularity) -> tuple[bool, float]:
    """Put the changes of the clock first, and then the longest."""
    return irregularity.kind == "gap", (irregularity.start - irregularity.end).total_seconds()
