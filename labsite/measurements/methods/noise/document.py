"""From a noise measurement's stored rows to its `noise_survey` document."""

from collections.abc import Iterator
from typing import Any

from calculations.findings import Finding, Severity
from calculations.levels import LOWEST_LEVEL
from calculations.noise.document import NOISE_BANDS, REQUIRED_LEVELS
from calculations.noise.rules import Rules
from calculations.noise.survey_document import SurveyDocument, Weather
from calculations.rounding import rounded
from labsite.instruments.models import Instrument
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.gaps import gap, missing_instruments
from labsite.measurements.methods.noise.entry import NoiseSetup
from labsite.measurements.models import Limit, Period, Reading
from labsite.measurements.sheets import Sheet
from labsite.projects.models import Point

OWN_EQUIPMENT_ALLOWANCE = 5  # dB


def survey_document(work: Fieldwork) -> SurveyDocument:
    measurement, shared = work.measurement, _shared_by_all_points(work)
    weather = {name: getattr(measurement, name) for name in Weather.model_fields}
    points = [
        {
            "name": point.name,
            "location": point.location,
            "height": point.height,
            **(_in_its_room(point) if point.indoors else {}),
            "periods": [
                shared | _one_period(work, work.sheet_at(point, period), point)
                for period in work.setup.periods
            ],
        }
        for point in work.points
    ]
    return SurveyDocument.model_validate(
        {
            "points": points,
            "equipment": work.equipment(),
            "calibration": work.calibration(),
            "weather": weather,
        }
    )


def _shared_by_all_points(work: Fieldwork) -> dict[str, Any]:
    """With several meters, the least accurate one stands for all."""
    meters = work.instruments_of(Instrument.Kind.METER)
    errors = [meter.stated_error or 0 for meter in meters]
    profile = work.measurement.profile
    asked = {"character", "origin", "bands", "tonal", "known_source", "round_the_clock"}
    return {
        **work.setup.model_dump(include=asked),
        "meter_class": max((meter.accuracy_class or 2 for meter in meters), default=2),
        "instrument_error": max(errors) if errors and all(errors) else None,
        "rules": profile.typed_rules().for_calculation() if profile else Rules(),
    }


def _in_its_room(point: Point) -> dict[str, Any]:
    return {
        "room": point.room,
        "room_area": point.room_area,
        "wall_distance": point.wall_distance,
        "window_distance": None if point.windowless else point.window_distance,
    }


def _one_period(work: Fieldwork, sheet: Sheet, point: Point) -> dict[str, Any]:
    setup: NoiseSetup = work.setup
    measured = sheet
    can_borrow = setup.round_the_clock and Period.DAY in setup.periods
    if can_borrow and not work.rows_in_use(sheet, "source"):
        measured = work.sheet_at(point, Period.DAY)
    background = work.rows_in_use(sheet, "background") or work.rows_in_use(measured, "background")
    limit = _limit_for(work, point, sheet.period)
    return {
        "period": sheet.period,
        "readings": [_reading(work, row) for row in work.rows_in_use(measured, "source")],
        "background": [_reading(work, row) for row in background],
        "unfurnished_room": _unfurnished_room(work, point),
        "limit": _limit(limit, setup) if limit else None,
    }


def _reading(work: Fieldwork, row: Reading) -> dict[str, Any]:
    """Only what the grid shows: figures left from another setup must not count unseen."""
    setup: NoiseSetup = work.setup
    reading = {name: row.levels.get(name) for name in REQUIRED_LEVELS[setup.character]}
    if setup.has_events and row.role == "source":
        reading |= {"LAeq": None, "events": row.events if row.duration else []}
    if setup.has_spectra:
        spectrum = row.spectrum(setup.bands)
        bands = NOISE_BANDS[setup.bands]
        reading["spectrum"] = {band: spectrum[band] for band in bands if band in spectrum}
    return reading | {
        "number": row.position,
        "start": work.at_the_site(row.start) if row.start else None,
        "duration": row.duration,
        "overload": row.overload,
    }


def _unfurnished_room(work: Fieldwork, point: Point) -> dict[str, Any] | None:
    if not point.indoors or point.furnished:
        return None
    setup: NoiseSetup = work.setup
    rows = work.rows_in_use(work.sheet_at(point, setup.periods[0]), "reverberation")
    times = rows[0].spectrum(setup.bands if setup.has_spectra else "octave") if rows else {}
    return {"volume": point.room_volume, "reverberation": times}


def _limit_for(work: Fieldwork, point: Point, period: str) -> Limit | None:
    setting = Limit.Setting.INDOORS if point.indoors else Limit.Setting.OUTDOORS
    matching = (each for each in work.limits if (each.setting, each.period) == (setting, period))
    return next(matching, None)


def _limit(limit: Limit, setup: NoiseSetup) -> dict[str, Any]:
    allowance = OWN_EQUIPMENT_ALLOWANCE if setup.own_equipment else 0

    def lowered(level: float | None) -> float | None:
        return None if level is None else max(rounded(level - allowance, 6), LOWEST_LEVEL)

    included = {
        "night": limit.includes_night,
        "character": limit.includes_character or setup.own_equipment,
    }
    return {
        "LAeq": lowered(limit.LAeq),
        "LAmax": lowered(limit.LAmax),
        "spectrum": {band: lowered(level) for band, level in limit.octaves.items()},
        "includes": [name for name, is_included in included.items() if is_included],
    }


def gaps(work: Fieldwork) -> Iterator[Finding]:
    """The facts without which one of the standard's checks could not be made."""
    if not work.points:
        yield gap("fact_missing", "points")
    if not work.measurement.sources:
        yield gap("fact_missing", "sources")
    yield from missing_instruments(work, Instrument.Kind.METER, Instrument.Kind.CALIBRATOR)
    for point in work.points:
        for cause in _unknown_about(point):
            yield gap("fact_missing", cause, Sheet([], point))
    for sheet in work.sheets:
        yield from _gaps_in_rows(work, sheet)
        if sheet.point and not _limit_for(work, sheet.point, sheet.period):
            yield gap("no_limit", "", sheet).model_copy(update={"severity": Severity.NOTE})


def _unknown_about(point: Point) -> Iterator[str]:
    if point.height is None:
        yield "height"
    if point.indoors and point.room_volume is None:
        yield "room_size"
    no_window_distance = point.window_distance is None and not point.windowless
    if point.indoors and (point.wall_distance is None or no_window_distance):
        yield "distances"


def _gaps_in_rows(work: Fieldwork, sheet: Sheet) -> Iterator[Finding]:
    rows = work.rows_in_use(sheet, "source")
    if untimed := [str(row.position) for row in rows if row.start is None]:
        yield gap("fact_missing", "start", sheet, readings=untimed)
    needs_duration = work.setup.character == "fluctuating" or work.setup.has_events
    if needs_duration and (unknown := [str(row.position) for row in rows if row.duration is None]):
        yield gap("fact_missing", "duration", sheet, readings=unknown)
