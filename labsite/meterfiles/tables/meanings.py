"""What a column or a row can be taken to mean."""

from collections.abc import Sequence
from enum import StrEnum

from calculations.bands import OCTAVES, THIRDS
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.cells.headings import LEVEL_NAMES
from labsite.meterfiles.messages import UnreadableError, gettext_noop
from labsite.meterfiles.tables.places import UNREAD, Says


class Down(StrEnum):
    """The columns of a table that has a row for each band."""

    BAND = "down.band"
    LEVEL = "down.level"
    TIME = "down.time"


class Holds(StrEnum):
    """What the figures beside a label are."""

    READING = "reading"
    REVERBERATION = "reverberation"
    REVERBERATION_IN_MS = "reverberation.ms"


BAND_NAMES = (*(f"octaves.{band}" for band in OCTAVES), *(f"thirds.{band}" for band in THIRDS))
FIGURE_NAMES = (*LEVEL_NAMES, *BAND_NAMES)
DECAY_NAMES = tuple(f"reverberation.{band}" for band in THIRDS)
LABEL = "label"  # a column that names its rows

# Meanings that name a unit, each with its seconds. Without one, the unit is the heading's.
_WITH_A_UNIT: dict[str, tuple[str, float]] = {
    f"{Fact.DURATION}.s": (Fact.DURATION, 1),
    f"{Fact.DURATION}.min": (Fact.DURATION, 60),
    f"{Fact.DURATION}.h": (Fact.DURATION, 3600),
    f"{Fact.ELAPSED}.ms": (Fact.ELAPSED, 0.001),
    f"{Fact.ELAPSED}.s": (Fact.ELAPSED, 1),
    f"{Fact.ELAPSED}.min": (Fact.ELAPSED, 60),
    f"{Down.TIME}.ms": (Down.TIME, 0.001),
}
MEANINGS = frozenset(
    ("", UNREAD, LABEL, *Fact, *Says, *Down, *FIGURE_NAMES, *DECAY_NAMES, *_WITH_A_UNIT)
)
REPEATABLE = (
    *("", UNREAD, LABEL, Fact.OVERLOAD, Fact.EXCLUDED),
    *(Down.LEVEL, Down.TIME, f"{Down.TIME}.ms"),
)


def apart_from_unit(meaning: str) -> tuple[str, float | None]:
    """Split `duration.min` into `duration` and 60 s. Most meanings name no unit."""
    return _WITH_A_UNIT.get(meaning, (meaning, None))


def check_meanings(meanings: Sequence[str]) -> None:
    """Raise UnreadableError unless a table can be read with its columns taken so."""
    if unknown := sorted(set(meanings) - MEANINGS):
        text = gettext_noop("A column cannot mean “%(value)s”.")
        raise UnreadableError(text, "columns", value=unknown[0])
    meanings = [apart_from_unit(each)[0] for each in meanings]
    said = set(meanings) - {"", UNREAD}
    if twice := [each for each in meanings if each not in REPEATABLE and meanings.count(each) > 1]:
        text = gettext_noop("Several columns hold “%(heading)s”. Say which one to read.")
        raise UnreadableError(text, "columns", heading=twice[0].rpartition("s.")[2])
    if said & set(Down):
        if Down.BAND not in said or len(said) < 2 or said - set(Down):
            text = gettext_noop(
                "With a row for each band, choose one column of frequencies, and the columns of "
                "levels or of reverberation times. Leave the others unread."
            )
            raise UnreadableError(text, "columns")
    elif said.isdisjoint((*FIGURE_NAMES, *DECAY_NAMES)):
        raise UnreadableError(gettext_noop("Say which column holds a level or a band."), "columns")
    elif said & set(DECAY_NAMES) and said & set(FIGURE_NAMES):
        text = gettext_noop("One row cannot hold both levels and reverberation times.")
        raise UnreadableError(text, "columns")
