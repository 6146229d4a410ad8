"""A list of rooms as it would be stored."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from labsite.audit.values import describe, field_of, plain_text
from labsite.core.formats import as_entered
from labsite.core.languages import in_language
from labsite.importing.lists.preview import Preview, ShownCell, filled_columns
from labsite.importing.lists.rooms.reading import PLACES, ListedRoom
from labsite.projects.models import Point
from labsite.projects.positions import USUAL_POSITION
from labsite.projects.services.building import NewRoom


def counts_of(rooms: list[NewRoom]) -> dict[str, int]:
    return {"rooms": len(rooms), "points": sum(len(each.points) for each in rooms)}


def preview_of(listed: list[ListedRoom], notes: list[str]) -> Preview:
    rooms = [each.new for each in listed]
    if 0 < (count := sum(not each.limits for each in rooms)) < len(rooms):
        text = _("Rooms with no use, which take the measurement's limits: %(count)s.")
        notes = [text % {"count": count}, *notes]
    if any(any(point.values.values()) for each in rooms for point in each.points):
        names = (str(field_of(Point, name).verbose_name) for name in USUAL_POSITION.figures())
        notes = [f"{_('Microphone')}: {' / '.join(names)}.", *notes]
    title = _("Rooms to add: %(rooms)s. Points: %(points)s.") % counts_of(rooms)
    return Preview(title, *filled_columns({each.row: _cells(each) for each in listed}), notes)


def _cells(listed: ListedRoom) -> dict[str, ShownCell]:
    new, room = listed.new, listed.new.room
    labels = (capfirst(_("section")), capfirst(_("storey")), pgettext("heading", "Flat"))
    sides = (room.length, room.width, room.height)
    position = new.points[0].values if new.points else {}
    figures = [position.get(name) for name in USUAL_POSITION.figures()]
    texts = {
        pgettext("heading", "Room"): room.name,
        pgettext("heading", "Size, m"): "×".join(map(as_entered, sides)) if any(sides) else "",
        pgettext("heading", "Use"): "; ".join(
            dict.fromkeys(in_language(each, "place") for each in new.limits)
        ),
        pgettext("heading", "Furnished"): plain_text(room.furnished),
        describe(room, "furnishing", None).label: room.furnishing,
        _("Windows"): plain_text(not room.windowless),
        _("Points"): str(len(new.points)),
        _("Microphone"): " / ".join(map(as_entered, figures)) if any(figures) else "",
    }
    places = {
        str(label): ShownCell(getattr(room, kind), kind in listed.repeated)
        for label, kind in zip(labels, PLACES, strict=True)
    }
    return places | {heading: ShownCell(text) for heading, text in texts.items()}
