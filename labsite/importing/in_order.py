"""Where readings go if they were taken point by point. Only ever a proposal, on request."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean

from labsite.importing.matching import Offer
from labsite.importing.placing import Destination, in_its_period, is_named_background, on_its_side
from labsite.importing.plan import Plan

_SPREAD_IN_A_ROOM = 10  # dB; any construction stops more


@dataclass
class _Room:
    """How many more rows each grid needs."""

    plan: Plan
    taken: Counter[str]
    needed: dict[str, int] = field(default_factory=dict)

    def __call__(self, place: Destination) -> int:
        if place.key not in self.needed:
            work, block = self.plan.work, place.block
            is_spare = block.is_alternative or place.is_served_elsewhere(work)
            present = len(work.rows_in_use(place.sheet, block.role))
            self.needed[place.key] = 0 if is_spare else block.needed_rows - present
        return self.needed[place.key] - self.taken[place.key]


def placed_in_order(plan: Plan, chosen: Mapping[str, str]) -> dict[str, str]:
    """Adds to `chosen`, which maps a reading's key to its grid's."""
    chosen, room = dict(chosen), _Room(plan, Counter(chosen.values()))
    offers = [each for each in plan.offers if each.candidate.key not in chosen]
    offers = [each for each in offers if not each.is_placed_by_cells]
    offers.sort(key=lambda each: str(each.candidate.reading.start or ""))
    by_name = any(is_named_background(each.candidate) for each in offers) or not _has_backgrounds(
        offers, room
    )
    by_sheet = defaultdict(list)
    loudest = max(map(_mean_level, plan.offers), default=0)
    for offer in offers:
        options = in_its_period(offer.candidate, on_its_side(offer.candidate, offer.options))
        if len({each.block.is_loud for each in options}) > 1:
            is_loud = _mean_level(offer) > loudest - _SPREAD_IN_A_ROOM
            options = [each for each in options if each.block.is_loud == is_loud]
        if by_name:
            wanted = is_named_background(offer.candidate) and not offer.candidate.is_reverberation
            options = [each for each in options if each.is_background == wanted]
        if place := next((each for each in options if room(each) > 0), None):
            room.taken[place.key] += 1
            chosen[offer.candidate.key] = place.key
            if not offer.candidate.is_reverberation:
                by_sheet[_background_of(plan, place)].append((offer, place))
    for placed in () if by_name else by_sheet.values():
        # The quietest is the background, whenever it was taken.
        quietest = min((offer for offer, _place in placed), key=_loudness).candidate.key
        for last in (offer.candidate.key for offer, place in placed if place.is_background):
            chosen[quietest], chosen[last] = chosen[last], chosen[quietest]
    return chosen


def _background_of(plan: Plan, place: Destination) -> str:
    """The key of the sheet that is asked for the background: the point's own, or its room's."""
    block = place.sheet.block("background")
    room = plan.work.room_sheet(place.sheet) if block and block.is_alternative else None
    return (room or place.sheet).key


def _has_backgrounds(offers: list[Offer], room: _Room) -> bool:
    """There are more readings than the other grids need."""
    places = {
        each.key: each for offer in offers for each in in_its_period(offer.candidate, offer.options)
    }
    return len(offers) > sum(
        max(room(each), 0) for each in places.values() if not each.is_background
    )


def _loudness(offer: Offer) -> float:
    values = offer.values
    return values.get("levels", {}).get("LAeq") or sum(
        (values["thirds"] or values["octaves"]).values()
    )


def _mean_level(offer: Offer) -> float:
    bands = offer.values["thirds"] or offer.values["octaves"]
    return fmean(bands.values()) if bands else 0
