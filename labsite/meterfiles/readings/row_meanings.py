"""What each row of a table holds, by its label, the table's caption and its figures."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Self

from calculations.levels import HIGHEST_LEVEL
from calculations.physics.ranges import REVERBERATION_TIME
from labsite.meterfiles.cells.headings import NUMBERED_T, Heading
from labsite.meterfiles.cells.quantities import KINDS_OF_LEVEL, Measure, read_quantity
from labsite.meterfiles.messages import Message, message
from labsite.meterfiles.tables import doubts
from labsite.meterfiles.tables.columns import REASON_FOR
from labsite.meterfiles.tables.interpreting import LOWEST_PLAUSIBLE_LEVEL
from labsite.meterfiles.tables.left_out import Reason
from labsite.meterfiles.tables.meanings import Holds
from labsite.meterfiles.tables.read_as import Answer, Basis

_LONGEST_USUAL_DECAY = 10  # s; only a band or two of a reverberation room last longer
_MILLISECOND = 0.001


@dataclass(frozen=True)
class RowMeaning:
    holds: Holds | None
    quantity: Heading
    reason: Reason = Reason.OTHER_LEVEL  # for which it is left out, if it holds nothing to read
    doubts: tuple[Message, ...] = ()
    is_about_figures: bool = False  # so an answer is for this row alone, and not for its label
    basis: Basis = Basis.HEADING

    @property
    def is_a_decay(self) -> bool:
        return self.holds in (Holds.REVERBERATION, Holds.REVERBERATION_IN_MS)

    def left_out(self, reason: Reason) -> Self:
        return replace(self, holds=None, reason=reason)

    def doubted(self, doubt: Message, of_figures: bool = False) -> Self:
        is_about_figures = self.is_about_figures or of_figures
        return replace(self, doubts=(*self.doubts, doubt), is_about_figures=is_about_figures)

    def as_answered(self, answer: Answer | None) -> Self:
        if answer is None:
            return self
        holds = Holds(answer.meaning) if answer.meaning in tuple(Holds) else None
        reason = Reason.NOT_MAPPED if self.holds else self.reason
        quantity = replace(self.quantity, says_level=True)
        return replace(
            self, holds=holds, quantity=quantity, reason=reason, doubts=(), basis=answer.basis
        )


def holding(quantity: Heading) -> RowMeaning:
    """Take a row of bands to hold this quantity."""
    if quantity.measure == Measure.REVERBERATION:
        is_in_ms = quantity.time_unit == _MILLISECOND
        return RowMeaning(Holds.REVERBERATION_IN_MS if is_in_ms else Holds.REVERBERATION, quantity)
    if quantity.measure in (None, Measure.EQUIVALENT):
        return RowMeaning(Holds.READING, quantity)
    return RowMeaning(None, quantity, REASON_FOR.get(quantity.measure, Reason.OTHER_LEVEL))


def of_a_spectrum(label: Heading, caption: Heading, figures: Sequence[float]) -> RowMeaning:
    """Read a row of bands. Its own label outweighs what the caption says of all the rows."""
    said = label if _decides(label, caption) else caption
    if not said.time_unit and NUMBERED_T.fullmatch(said.words) and figures:
        return _point_or_decay(said, figures)
    quantity = replace(
        said,
        measure=None if said.is_loose else said.measure,
        weighting=label.weighting if said is label or label.weighting else None,
        time_unit=label.time_unit or said.time_unit or caption.time_unit,
        says_level=label.says_level or caption.says_level,
        words=label.words,
    )
    if label.time_unit and not quantity.measure:
        quantity = replace(quantity, measure=Measure.NO_LEVEL)
    found = holding(quantity)
    if said.is_loose or (said.unknown and said.measure in KINDS_OF_LEVEL and not found.holds):
        return found.doubted(doubts.of_words(said.unknown))
    return found.doubted(doubts.of_words(label.unknown)) if label.unknown and found.holds else found


def _decides(label: Heading, caption: Heading) -> bool:
    """Say whether the label tells the row's quantity. Under `T30`, a room's name does not."""
    if label.measure or not caption.measure:
        return True
    names_a_level = read_quantity(label.words).says_level
    if caption.measure == Measure.REVERBERATION:  # “Source room” has its own reverberation
        return label.says_level and not names_a_level
    return caption.measure == Measure.NO_LEVEL and names_a_level


def _point_or_decay(said: Heading, figures: Sequence[float]) -> RowMeaning:
    """`T2` and `T20` name points as well as reverberation times, so the figures decide."""
    is_named_as_a_time = said.measure == Measure.REVERBERATION
    if not LOWEST_PLAUSIBLE_LEVEL <= median(figures) <= HIGHEST_LEVEL:
        found = holding(replace(said, measure=Measure.REVERBERATION))
        is_usual = is_named_as_a_time or re.fullmatch(r"\D+2", said.words)
        return found if is_usual else found.doubted(message(doubts.SMALL_FOR_A_POINT), True)
    found = holding(Heading(said.words, says_level=True))
    return found.doubted(message(doubts.LARGE_FOR_A_TIME), True) if is_named_as_a_time else found


def of_broadband_levels(label: Heading, measures: Collection[Measure | None]) -> RowMeaning:
    """Read a row whose columns name their levels. Its label is a name, unless it names another."""
    found = RowMeaning(Holds.READING, Heading())
    if label.measure in (None, *measures) or NUMBERED_T.fullmatch(label.words):
        return found
    if label.measure in KINDS_OF_LEVEL and not label.unknown:
        return replace(found, quantity=label).left_out(Reason.OTHER_LEVEL)
    return found.doubted(message(doubts.ANOTHER_QUANTITY, words=label.words))


def checked(row: RowMeaning, figures: Sequence[float], are_others_levels: bool) -> RowMeaning:
    """Hold a row of bands against what it is said to hold."""
    if row.is_a_decay and (times := [each for each in figures if each > 0]):
        return _checked_decay(row, times)
    if row.holds and figures and max(figures) < LOWEST_PLAUSIBLE_LEVEL:
        is_said = row.quantity.measure or row.quantity.says_level
        if not is_said or (are_others_levels and row.doubts):
            return replace(row, doubts=()).left_out(Reason.NO_EVIDENCE)
        return row.doubted(message(doubts.SMALL_FOR_LEVELS), True)
    return row


def _checked_decay(row: RowMeaning, times: Sequence[float]) -> RowMeaning:
    def fits(unit: float) -> bool:
        usual = median(times) * unit
        is_usual = REVERBERATION_TIME.least <= usual <= _LONGEST_USUAL_DECAY
        return is_usual and max(times) * unit <= REVERBERATION_TIME.most

    if fits(1) or (row.holds == Holds.REVERBERATION_IN_MS and fits(_MILLISECOND)):
        return row
    if max(times) > HIGHEST_LEVEL and fits(_MILLISECOND):
        in_ms = replace(row, holds=Holds.REVERBERATION_IN_MS)
        return in_ms.doubted(message(doubts.MILLISECONDS), True)
    doubt = message(doubts.NO_REVERBERATION, least=f"{min(times):g}", most=f"{max(times):g}")
    is_possible = row.basis == Basis.ANSWER and max(times) <= REVERBERATION_TIME.most
    return (row if is_possible else row.left_out(Reason.NOT_A_LEVEL)).doubted(doubt, True)
