"""Small logs for the tests of a history's readings: a row a minute is enough for a whole day."""

from datetime import timedelta

from labsite.histories.services.histories import make_history
from labsite.methods.evaluation import evaluate
from tests.histories.factories import MORNING, create_outdoor_draft

DAY = 24 * 60  # minutes
ONE_POINT = "too_few_points.outdoors"


def minutes(count, start=MORNING, level=lambda minute: 40, skipped=(), has_maxima=True):
    """Write a table of that many rows. `skipped` are the minutes in which the meter stood."""
    rows = (
        f"{start + timedelta(minutes=n):%Y-%m-%d;%H:%M:%S};{level(n)}"
        + f";{level(n) + 5}" * has_maxima
        for n in range(count)
        if n not in skipped
    )
    return "\n".join(["Date;Time;LAeq" + ";LASmax" * has_maxima, *rows])


def trains(*passing):
    return lambda minute: 70 if minute in passing else 30


def create_log(lab, table, start=MORNING, draft=None, **values):
    draft = draft or create_outdoor_draft(lab, start, origin="road")
    values = {"meter_file": lab.upload(draft, table, "log.csv"), "rate": "periods", **values}
    return make_history(lab.engineer, values)


def by_events(lab, table, **values):
    return create_log(lab, table, rate="events", find_events={"threshold": 60}, **values)


def after(count, start=MORNING):
    return (start + timedelta(minutes=count)).isoformat()


def evaluation_of(history):
    history.measurement.refresh_from_db()
    return evaluate(history.measurement)


def findings_of(history):
    return {each.key: each for each in evaluation_of(history).findings}


def troubles_of(history):
    """Return the blocks and the deviations, less that for measuring at one point."""
    found = findings_of(history)
    return {key for key, each in found.items() if each.severity != "note"} - {ONE_POINT}
