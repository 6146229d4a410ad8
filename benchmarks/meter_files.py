"""Reading a log of one-second thirds, against `csv.reader` with `float`."""

import csv
import random
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from benchmarks.timing import median_seconds
from calculations.bands import band_range
from labsite.meterfiles.cells.moments import DAY, EPOCH
from labsite.meterfiles.context import Context
from labsite.meterfiles.reader import read_file

BANDS = band_range("third", 6.3, 20000)


def write_log(path: Path, rows: int, zone: str = "") -> Path:
    levels, start = random.Random(1), EPOCH.replace(year=2026)
    with path.open("w") as file:
        print("Start", "LAeq", *(f"LZeq {band} Hz" for band in BANDS), sep=",", file=file)
        for row in range(rows):
            figures = (f"{levels.uniform(10, 90):.2f}" for _column in range(len(BANDS) + 1))
            print(f"{start + timedelta(seconds=row)}{zone}", *figures, sep=",", file=file)
    return path


def plain_read(path: Path) -> None:
    """Keeps nothing and reads no time, so it is the least that any reader must do."""
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            list(map(float, row[1:]))


def main() -> None:
    with TemporaryDirectory() as folder:
        day, ten_days = (write_log(Path(folder) / str(days), days * DAY) for days in (1, 10))
        in_utc = write_log(Path(folder) / "utc", DAY, zone="Z")
        tasks = {
            "plain": lambda: plain_read(day),
            "day": lambda: read_file(day, Context()),
            "in UTC": lambda: read_file(in_utc, Context(zone=ZoneInfo("Europe/Moscow"))),
            "ten days": lambda: read_file(ten_days, Context()),
        }
        seconds = median_seconds(tasks, rounds=5)
    print(f"a day: {seconds['day']:.2f} s, {seconds['day'] / seconds['plain']:.1f} × csv and float")
    print(f"a day stamped in UTC: {seconds['in UTC'] / seconds['plain']:.1f} × csv and float")
    print(f"ten days: {seconds['ten days'] / seconds['day']:.1f} × a day")


if __name__ == "__main__":
    main()
