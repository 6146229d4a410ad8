"""Each reading on offer, with every value that importing it would store."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from labsite.core.formats import NO_VALUE, as_entered, level
from labsite.importing.proposal.matching import Offer
from labsite.importing.proposal.placing import Destination
from labsite.results.quantities import heading, name_of

_FIELDS = ("levels", "octaves", "thirds")


class OfferedRow(NamedTuple):
    place: str
    start: str
    duration: str
    figures: str


def offered_row(offer: Offer) -> OfferedRow:
    start, shown, others = offer.values.get("start"), shown_figures(offer), other_figures(offer)
    parts = [f"{name}\N{NO-BREAK SPACE}{value}" for name, value in shown]
    parts += [_("overload")] if offer.values.get("overload") else []
    return OfferedRow(
        str(offer.destination or ""),
        f"{start:%d.%m.%Y %H:%M:%S}" if start else NO_VALUE,
        as_entered(offer.values.get("duration")),
        " ".join(filter(None, [" · ".join(parts), others and f"({others})"])),
    )


def shown_figures(offer: Offer) -> list[tuple[str, str]]:
    """Name its levels, and its bands of the grid that it is likely to go to."""
    figures = [(heading(name), text) for name, text, is_shown in _figures(offer) if is_shown]
    grids = _likely_grids(offer)
    events = (e for grid in grids for e in grid.fitted(offer.candidate, offer.values)["events"])
    return [*figures, *(("LAE", level(each)) for each in events)]


def other_figures(offer: Offer) -> str:
    """List the bands that are stored too, though that grid does not show them."""
    figures = _figures(offer)
    return "; ".join(f"{name_of(name)}: {text}" for name, text, is_shown in figures if not is_shown)


def _likely_grids(offer: Offer) -> Sequence[Destination]:
    """Return its own grid, else the first on offer; none if it fits no grid."""
    return [offer.destination] if offer.destination else offer.options[:1]


def _figures(offer: Offer) -> list[tuple[str, str, bool]]:
    grids = _likely_grids(offer)
    keys = {column.key for grid in grids for column in grid.block.figure_columns}
    return [
        (name, level(value), field == "levels" or not keys or f"{field}.{name}" in keys)
        for field in _FIELDS
        for name, value in offer.values.get(field, {}).items()
    ]
