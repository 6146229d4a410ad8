"""Small logs, taken through the reader and joined, with no database."""

from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

import numpy as np

from labsite.histories.rows.joining import joined_logs
from labsite.histories.rows.logs import log_of_export
from labsite.histories.rows.storing import open_rows, store_rows
from labsite.measurements.models import TimeHistory
from labsite.meterfiles.context import Context
from labsite.meterfiles.reader import read_file

MOSCOW, BERLIN = ZoneInfo("Europe/Moscow"), ZoneInfo("Europe/Berlin")
NOON = datetime(2026, 3, 17, 12)  # noqa: DTZ001


def at(seconds, start=NOON):
    return start + timedelta(seconds=float(seconds))


def table(seconds, columns=None, start=NOON, title="", suffix=""):
    """A row at each of these times. By default no two rows in a row have the same level."""
    seconds = list(seconds)
    columns = columns or {"LAeq": [40 + number * 7 % 23 for number in range(len(seconds))]}
    columns = {n: np.broadcast_to(each, len(seconds)).tolist() for n, each in columns.items()}
    stamps = [at(each, start).isoformat(" ", "milliseconds") + suffix for each in seconds]
    rows = zip(stamps, *columns.values(), strict=True)
    lines = [";".join(["Start", *columns]), *(";".join(map(str, row)) for row in rows)]
    return "\n".join([*([title] if title else []), *lines])


def log_of(text, name="a.csv", zone=MOSCOW):
    with TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_text(text)
        return log_of_export(name, read_file(path, Context(zone=zone)))


def join(*texts, zone=MOSCOW):
    """The files are called a.csv, b.csv and so on."""
    logs = [log_of(text, f"{name}.csv", zone) for name, text in zip("abcd", texts, strict=False)]
    whole = joined_logs(logs, zone)
    assert (np.diff(whole.rows.starts) - whole.rows.durations[:-1] > -1e-5).all()
    return whole


def kept(whole, **part):
    """An unsaved history of these rows."""
    name, sha256 = store_rows(whole)
    facts = whole.facts.model_dump(mode="json")
    return TimeHistory(rows=name, rows_sha256=sha256, row_facts=facts, **part)


def stored(*texts, **part):
    return open_rows(kept(join(*texts), **part))


def irregularities(whole, start=NOON):
    return [
        (each.kind, (each.start - start).total_seconds(), (each.end - start).total_seconds())
        for each in whole.facts.irregularities
    ]
