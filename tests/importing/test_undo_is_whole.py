"""Import, undo, and the measurement is what it was: over files, methods and starting states."""

from datetime import timedelta
from random import Random

import pytest
from django.template.loader import render_to_string

from labsite.audit.integrity import records_unlike_their_log
from labsite.audit.values import essence_of, logged_values
from labsite.entry.services.readings import save_reading
from labsite.entry.services.visits import add_visit
from labsite.importing.proposal.guessing import SKIP, guess_places
from labsite.importing.services.file_import import Consent, import_readings, plan_of
from labsite.importing.services.undoing import undo_import
from labsite.importing.workbook import entry_workbook
from labsite.measurements.models import Measurement
from labsite.methods.evaluation import evaluate
from labsite.methods.registry import fieldwork_of
from protocols.printing.printout import Printout
from protocols.services.sign_off import take_back
from tests.calculations.test_power import flat
from tests.factories import NOON
from tests.importing.test_entry_workbook import saved, table_of
from tests.importing.test_places import two_flats
from tests.meterfiles import samples
from tests.methods.test_airborne import wall_test
from tests.methods.test_impact import field_test
from tests.methods.test_power import unit_test

NIGHT = NOON.replace(hour=23)


def import_waiting(lab, measurement, chance=None):
    """Agree to everything. Readings in doubt go to any grid that takes them."""
    plan, chance = plan_of(Measurement.objects.get(pk=measurement.pk)), chance or Random(0)
    choices = {
        key: chance.choice(
            [each.key for each in offers[0].options if has_room(plan, each)] or [SKIP]
        )
        for key, offers in plan.questions.items()
    } | guess_places(plan, False)
    consent = Consent(plan.digest, visits=True, replace=True, surplus=True)
    return import_readings(lab.engineer, measurement, choices, consent)


def has_room(plan, grid):
    return len(plan.work.rows(grid.sheet, grid.block.role)) + 3 <= grid.block.most_rows


def state_of(measurement):
    def values(record):
        pairs = ((name, essence_of(value)) for name, value in logged_values(record).items())
        return {name: value for name, value in pairs if value is not None}

    measurement = Measurement.objects.get(pk=measurement.pk)
    project, evaluation = measurement.project, evaluate(measurement)
    kinds = {
        "measurements": project.measurements,
        "visits": project.visits,
        "points": project.points,
        "rooms": project.rooms,
        "rows": measurement.readings,
        "files": measurement.meter_files,
        "attachments": measurement.attachments,
    }
    page = render_to_string("protocols/sign_off/removed_figures.html", {"record": measurement})
    return {
        **{
            kind: {each.pk: values(each) for each in records.filter(archived=False)}
            for kind, records in kinds.items()
        },
        "result": evaluation.result,
        "findings": evaluation.findings,
        "edits shown to the approver": page.count("→"),
    }


def empty_night(lab):
    setup = {"character": "fluctuating", "periods": ["night"]}
    return two_flats(lab, started_at=NIGHT, setup=setup)


def night_with_a_decay(lab):
    setup = {"character": "fluctuating", "periods": ["night"]}
    measurement = two_flats(lab, furnished=False, started_at=NIGHT, setup=setup)
    room = measurement.project.rooms.first()
    place = {"point": None, "room": room, "period": "night", "role": "reverberation"}
    lab.add_reading(measurement, **place, position=2, octaves={"500": 0.8})
    return measurement


def complete_day(lab):
    return lab.create_measurement(ended_at=NOON + timedelta(hours=1), limits=[lab.create_limit()])


def day_with_mistakes(lab):
    measurement = complete_day(lab)
    for minute, then in ((20, {"levels": {}, "start": None}), (25, {"archived": True})):
        start, levels = NOON + timedelta(minutes=minute), {"LAeq": 48, "LAmax": 58}
        save_reading(lab.engineer, lab.add_reading(measurement, start=start, levels=levels), then)
    return measurement


def shared_visit(lab):
    other = complete_day(lab)
    return lab.create_draft(other.project, visits=list(other.visits.all()), ended_at=other.ended_at)


def beside_a_later_visit(lab):
    measurement = two_flats(lab)
    lab.create_draft(measurement.project, started_at=NOON + timedelta(days=2, hours=-6))
    return measurement


def two_visits(lab):
    measurement = complete_day(lab)
    add_visit(lab.engineer, measurement, {"started_at": NIGHT + timedelta(days=2)})
    return measurement


def imported_before(lab):
    measurement = two_flats(lab)
    table(lab, measurement, Random(1), NOON)
    import_waiting(lab, measurement)
    return measurement


def any_time(chance):
    return NOON + timedelta(days=chance.choice([-3, 0, 2]), hours=chance.choice([-2, 0, 3, 10.9]))


def table(lab, measurement, chance, start=None):
    """It names its point, so a row at the time of an entered one replaces it."""
    start, point = start or any_time(chance), measurement.points.first()
    lines = [
        f"{point.name};{start + timedelta(minutes=5 * n):%d.%m.%Y %H:%M};"
        f"{chance.choice([60, 300])};{chance.randint(300, 449) / 10};{chance.randint(46, 60)}"
        for n in range(chance.randint(3, 5))
    ]
    lab.upload(measurement, "\n".join(["Точка;Начало;Длительность, с;LAeq;LAFmax", *lines]))


def table_of_the_same_times(lab, measurement, chance):
    table(lab, measurement, chance, NOON)


def table_of_two_days_later(lab, measurement, chance):
    table(lab, measurement, chance, NOON + timedelta(days=2))


def history(lab, measurement, chance):
    start = any_time(chance).replace(tzinfo=None)
    lab.upload(measurement, samples.log(start, [chance.randint(30, 60)] * 30, step=20))


def joined_files(lab, measurement, chance):
    for content in (samples.NTI_LOG, samples.NTI_SPECTRUM_LOG):
        lab.upload(measurement, content)


def meter_reports(lab, measurement, chance):
    for level in (50, 60):
        start = any_time(chance).replace(tzinfo=None) + timedelta(minutes=level)
        lab.upload(measurement, samples.larson_davis_831(level, start), f"{level}.xlsx")


def decays(lab, measurement, chance):
    lab.upload(measurement, samples.larson_davis_decays(chance.randint(500, 1500)), "rt.xlsx")


def workbook(lab, measurement, chance):
    work = fieldwork_of(Measurement.objects.get(pk=measurement.pk))
    rows = table_of(entry_workbook(work).response("x").content)
    headings = next(row for row in rows if "№" in row)
    column = next(n for n, text in enumerate(headings) if text.startswith(("LA", "500")))
    for row in rows[rows.index(headings) + 1 :][:3]:
        row[column] = chance.randint(360, 449) / 10
    lab.upload(measurement, saved(rows), "book.xlsx")


def sound_power(lab):
    return unit_test(lab, {"mode_1_power": flat(60)})


STARTS = {
    empty_night: [table, joined_files, history],
    night_with_a_decay: [table_of_the_same_times],
    complete_day: [workbook, meter_reports],
    day_with_mistakes: [table_of_the_same_times, history],
    shared_visit: [table, joined_files],
    beside_a_later_visit: [table_of_two_days_later],
    two_visits: [table],
    imported_before: [table_of_the_same_times, workbook],
    field_test: [decays, workbook],
    wall_test: [meter_reports],
    sound_power: [workbook],
}


def undo_all(lab, measurement, earlier, chance):
    while files := [f for f in measurement.meter_files.filter(archived=False) if f not in earlier]:
        undo_import(lab.engineer, chance.choice(files))


@pytest.mark.parametrize("start", STARTS, ids=lambda start: start.__name__)
def test_undoing_gives_back_the_measurement_as_it_was(lab, start):
    measurement, chance = start(lab), Random(start.__name__)
    before, earlier = state_of(measurement), list(measurement.meter_files.all())
    for drop in STARTS[start]:
        drop(lab, measurement, chance)
        assert import_waiting(lab, measurement, chance), drop.__name__
        undo_all(lab, measurement, earlier, chance)
        assert state_of(measurement) == before, drop.__name__


def test_imports_are_undone_one_after_another(lab):
    measurement, chance, steps = empty_night(lab), Random(0), []
    for drop in (table_of_the_same_times, table, workbook):
        steps.append((state_of(measurement), list(measurement.meter_files.all())))
        drop(lab, measurement, chance)
        import_waiting(lab, measurement, chance)
    for before, earlier in reversed(steps):
        undo_all(lab, measurement, earlier, chance)
        assert state_of(measurement) == before
    assert not list(records_unlike_their_log())


def test_the_protocol_prints_what_it_would_have_printed(lab):
    def printed(measurement):
        measurement.refresh_from_db()
        protocol = lab.submit(measurement)
        html = Printout.of(protocol).html()
        take_back(lab.engineer, protocol)
        return html

    measurement, chance = complete_day(lab), Random(0)
    before = printed(measurement)
    table(lab, measurement, chance, NIGHT + timedelta(days=2))
    table_of_the_same_times(lab, measurement, chance)
    import_waiting(lab, measurement)
    undo_all(lab, measurement, [], chance)
    assert printed(measurement) == before
