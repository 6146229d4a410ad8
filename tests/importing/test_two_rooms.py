"""Placing the readings of a test of airborne sound."""

from collections import Counter
from datetime import timedelta

from labsite.entry.services.copies import add_other_test
from labsite.importing.forms import AssignmentForm
from labsite.importing.services.file_import import plan_of
from labsite.methods.evaluation import evaluate
from tests.factories import NOON, codes_of
from tests.importing.test_importing import confirm
from tests.methods.test_airborne import CURVE, THIRDS, draft
from tests.methods.test_floors import impact_test

LOUD, QUIET = [100] * 16, [100 - each for each in CURVE]


def table(headings, rows):
    lines = [[*headings, *(f"LZeq {band} Hz" for band in THIRDS)], *rows]
    return "\n".join(";".join(map(str, line)) for line in lines)


def test_flats_name_the_side_and_labels_the_loudspeaker(lab):
    """They were taken before the visit's start, which moves for both tests of the floor."""
    impact = impact_test(lab)
    airborne = add_other_test(lab.engineer, impact)
    places = [(flat, n, levels) for n in (1, 2) for flat, levels in ((12, LOUD), (8, QUIET))]
    rows = [
        [f"{NOON - timedelta(minutes=60 - 2 * at):%Y-%m-%d %H:%M}", 30, flat, f"ГГ {n}", *levels]
        for at, (flat, n, levels) in enumerate(places * 5)
    ]
    lab.upload(airborne, table(["Start", "Duration, s", "Квартира", "Примечание"], rows))
    assert confirm(lab, airborne).status_code == 302
    roles = Counter(airborne.readings.values_list("role", flat=True))
    assert roles == dict.fromkeys(("source", "receiving", "source_2", "receiving_2"), 5)
    airborne.refresh_from_db()
    assert (evaluate(airborne).result.reduction.rating, codes_of(airborne)) == (54, set())
    assert list(airborne.visits.all()) == list(impact.visits.all())


def test_a_row_of_another_flat_is_not_guessed(lab):
    airborne = add_other_test(lab.engineer, impact_test(lab))
    lab.upload(airborne, table(["Квартира", "Примечание"], [[40, "ПВУ ГГ1", *LOUD]]))
    assert AssignmentForm(plan=plan_of(airborne)).guesses == {}


def test_unnamed_readings_are_placed_in_order_by_how_loud_they_are(lab):
    wall = draft(lab)
    levels = [[20] * 16, *[QUIET] * 10, *[LOUD] * 10]
    lab.upload(wall, table(["№"], [[n, *each] for n, each in enumerate(levels, 1)]))
    plan = plan_of(wall)
    guesses = AssignmentForm(plan=plan, in_order=True).guesses
    roles = [guesses[offer.candidate.key].partition("/")[2] for offer in plan.offers]
    assert Counter(roles[1:11]) == {"receiving": 5, "receiving_2": 5}
    assert (roles[0], roles[11:]) == ("background", ["source"] * 5 + ["source_2"] * 5)
