"""What each column of a table means, from all the cells of its heading."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from calculations.bands import THIRDS
from calculations.weighting import Weighting
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.headings import LEVEL_NAMES, Heading, read_heading
from labsite.meterfiles.cells.quantities import (
    NOT_MEASURED,
    Measure,
    Preference,
    names_only_a_level,
)
from labsite.meterfiles.cells.values import is_blank, is_figure, read_figure
from labsite.meterfiles.context import Dialect
from labsite.meterfiles.tables.left_out import Reason
from labsite.meterfiles.tables.meanings import (
    FIGURE_NAMES,
    LABEL,
)
from labsite.meterfiles.tables.places import Says
from labsite.meterfiles.tables.read_as import Basis
from labsite.meterfiles.tables.spectra import first_weighting, runs_in, wanted_runs
from labsite.meterfiles.tables.table import Table
from labsite.meterfiles.tables.time_columns import find_time_columns, usual_step

LOWEST_PLAUSIBLE_LEVEL = 10  # dB; seconds, pascals and coefficients stay below it

REASON_FOR: dict[Measure | None, Reason] = {
    None: Reason.NOT_UNDERSTOOD,
    Measure.NO_LEVEL: Reason.NOT_A_LEVEL,
    Measure.REVERBERATION: Reason.NOT_A_LEVEL,
    Measure.RUNNING: Reason.RUNNING,
}
_READ_MEASURES = (Measure.EQUIVALENT, Measure.MAXIMUM, Measure.EXPOSURE)


@dataclass(frozen=True)
class Columns:
    meanings: list[str]  # a Fact, one of FIGURE_NAMES, or nothing
    headings: list[Heading]
    spectra: Heading  # the quantity in the bands
    basis: Basis = Basis.HEADING
    reasons: dict[int, Reason] = field(default_factory=dict)  # why others were preferred to these
    spares: dict[int, int] = field(default_factory=dict)  # to the column whose blanks each fills
    row_quantities: Sequence[Heading] = ()  # where the user has said what each row holds

    @property
    def are_chosen(self) -> bool:
        """Say whether someone has mapped them."""
        return self.basis not in (Basis.HEADING, Basis.MAKE)

    def of(self, *meanings: str) -> list[int]:
        return [index for index, meaning in enumerate(self.meanings) if meaning in meanings]

    def first(self, *meanings: str) -> int | None:
        return next((index for meaning in meanings for index in self.of(meaning)), None)

    @property
    def figures(self) -> dict[str, int]:
        """Give the columns of figures. Where a figure is repeated, its first column is used."""
        return {self.meanings[index]: index for index in reversed(self.of(*FIGURE_NAMES))}

    @property
    def repeated(self) -> list[str]:
        counts = Counter(each for each in self.meanings if each in FIGURE_NAMES)
        return [meaning for meaning, count in counts.items() if count > 1]

    def why_unread(self, index: int) -> Reason:
        if index in self.reasons:
            return self.reasons[index]
        if index >= len(self.meanings):
            return Reason.NOT_UNDERSTOOD
        heading = self.headings[index]
        if self.meanings[index] in (LABEL, *Says):
            return Reason.TOO_LONG
        if self.meanings[index]:
            return Reason.REPEATED
        if heading.measure in _READ_MEASURES and not heading.weighting:
            return Reason.NO_WEIGHTING
        return REASON_FOR.get(heading.measure, Reason.OTHER_LEVEL)


def interpret(
    table: Table,
    dialect: Dialect,
    chosen: Sequence[str] | None = None,
    weighting: Weighting | None = None,
) -> Columns:
    """Give each column a meaning. Those in `chosen` are the user's, and replace the reader's.

    `weighting` is that of the broadband levels whose headings state none.
    """
    headings = [_heading(table, index) for index in range(table.width)]
    runs = list(runs_in(table, read_heading(dialect.spectra)))
    wanted = wanted_runs(runs)
    spectra = wanted[0].quantity if wanted else Heading()
    if chosen is not None:
        bands = {
            index for index, meaning in enumerate(chosen) if meaning.partition(".")[2] in THIRDS
        }
        spectra = next((run.quantity for run in runs if bands & {*run.centres}), Heading())
        return Columns(list(chosen), headings, spectra, Basis.ANSWER)
    headings = [replace(each, weighting=each.weighting or weighting) for each in headings]
    meanings = [each.fact or each.level for each in headings]
    reasons = {}
    for index, meaning in enumerate(meanings):
        if meaning in LEVEL_NAMES and dialect.figure_mark not in table.heading_text(index):
            meanings[index], reasons[index] = "", Reason.RUNNING
    for run in runs:
        for index, band in run.centres.items():
            meanings[index] = f"{run.field}.{band}" if run in wanted else ""
            if run not in wanted:
                measure = run.quantity.measure or Measure.OTHER
                is_rival = measure == spectra.measure == Measure.REVERBERATION
                reason = REASON_FOR.get(measure, Reason.OTHER_LEVEL)
                reasons[index] = Reason.REPEATED if is_rival else reason
    find_time_columns(table, headings, meanings)
    basis = Basis.MAKE if dialect.is_of_a_make else Basis.HEADING
    return _without_rivals(table, Columns(meanings, headings, spectra, basis, reasons))


def _heading(table: Table, index: int) -> Heading:
    """The lowest cell with words names the column; the others may add a unit, or “stop”."""
    stack = table.headings_over(index)
    own = next((each for each in stack if each.words), Heading())
    merged = table.headings_over(index, reach=1)
    if own.fact in (Fact.DATE, Fact.TIME) and any(each.fact == Fact.END for each in merged):
        return replace(own, fact=Fact.END_DATE if own.fact == Fact.DATE else Fact.END)
    if not own.fact and any(e.measure == Measure.NO_LEVEL and not e.words for e in stack):
        return replace(own, measure=Measure.NO_LEVEL)
    whole = read_heading(table.heading_text(index))
    if not (own.fact or own.measure or own.centres) and whole.preference != Preference.IMPLIED:
        own = whole if whole.level else own  # `LAeq` over `1 s`
    own = replace(
        own,
        weighting=first_weighting([own, *stack, *merged[1:]]),
        time_unit=own.time_unit or next((e.time_unit for e in stack if e.time_unit), None),
        zone=whole.zone,
    )
    if not own.measure and _is_a_bare_sound_level(table, index):
        return replace(own, measure=Measure.EQUIVALENT, preference=Preference.IMPLIED)
    return own


def _is_a_bare_sound_level(table: Table, index: int) -> bool:
    """`dB(A)` heads a level only over levels: in a table's corner it is the unit of the bands."""
    stack = table.headings_over(index)
    if first_weighting(stack) != "A" or not all(names_only_a_level(e.words) for e in stack):
        return False
    cells = [cell for cell in table.cells_under(index) if not is_blank(cell)]
    is_level = (is_figure(cell) and read_figure(cell) >= LOWEST_PLAUSIBLE_LEVEL for cell in cells)
    return 2 * sum(is_level) > len(cells)


def _without_rivals(table: Table, columns: Columns) -> Columns:
    """Of several columns that give one level, keep that which is surest to be the row's own."""
    rivals = defaultdict(list)
    for index in columns.of(*LEVEL_NAMES):
        rivals[columns.meanings[index]].append(index)
    for indexes in (each for each in rivals.values() if len(each) > 1):
        ranks = {index: _rank(table, columns, index) for index in indexes}
        best = min(indexes, key=ranks.__getitem__)
        for index in (index for index in indexes if ranks[index] > ranks[best]):
            columns.meanings[index], (_is_empty, preference) = "", ranks[index]
            is_running = preference == Preference.OF_SOME_TIME or ranks[best][1] == 0
            columns.reasons[index] = Reason.RUNNING if is_running else Reason.REPEATED
            if preference == Preference.OF_SOMETHING_ELSE:
                columns.reasons[index] = Reason.OTHER_LEVEL
            elif preference == Preference.IMPLIED:  # a protocol has steady noise in this one
                columns.spares[index] = best
    return columns


def _rank(table: Table, columns: Columns, index: int) -> tuple[bool, Preference]:
    heading = columns.headings[index]
    preference = heading.preference
    if heading.interval:
        step = usual_step(table, columns.first(Fact.START, Fact.TIME, Fact.DATE))
        is_own = step and abs(step / heading.interval - 1) < 0.1
        preference = Preference.OF_THE_ROW if is_own else Preference.OF_SOME_TIME
    if any(NOT_MEASURED.search(each.words) for each in table.headings_over(index, index)[1:]):
        preference = Preference.OF_SOMETHING_ELSE
    return table.is_short and not any(map(is_figure, table.cells_under(index, None))), preference
