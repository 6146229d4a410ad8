"""Impact sound insulation (GOST R 56770)."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from calculations.impact.rating import STANDARD
from labsite.measurements.method import Method
from labsite.measurements.methods.impact import documents, entry, reports, setups
from labsite.measurements.methods.impact.wording import WORDING
from labsite.measurements.on_site import calibration_and_climate

_method = partial(Method, standard=STANDARD, templates="methods/impact", wording=WORDING)

METHODS = [
    _method(
        name="impact_measurement",
        title=_("Impact sound measurement"),
        setup=setups.MeasurementSetup,
        layout=entry.MEASUREMENT_LAYOUT,
        calculator=entry.MEASUREMENT_QUESTIONS,
        sheets=entry.measurement_sheets,
        on_site=calibration_and_climate,
        gaps=documents.measurement_gaps,
        document=documents.measurement_document,
        report=reports.MeasurementReport,
    ),
    _method(
        name="impact_rating",
        title=_("Rating of a known spectrum"),
        setup=setups.RatingSetup,
        layout=entry.layout_with(entry.RATING_QUESTIONS),
        calculator=entry.RATING_QUESTIONS,
        sheets=entry.rating_sheets,
        gaps=documents.spectrum_gaps,
        document=documents.rating_document,
        report=reports.RatingReport,
    ),
    _method(
        name="floor_covering",
        title=_("Floor covering"),
        setup=setups.CoveringSetup,
        layout=entry.layout_with(entry.COVERING_QUESTIONS),
        calculator=entry.COVERING_QUESTIONS,
        sheets=entry.covering_sheets,
        range_of_bands=entry.covering_range,
        gaps=documents.spectrum_gaps,
        document=documents.covering_document,
        report=reports.CoveringReport,
    ),
    _method(
        name="bare_floor",
        title=_("Bare floor"),
        setup=setups.BareFloorSetup,
        layout=entry.layout_with(entry.BARE_FLOOR_QUESTIONS),
        calculator=entry.BARE_FLOOR_QUESTIONS,
        sheets=entry.bare_floor_sheets,
        gaps=documents.bare_floor_gaps,
        document=documents.bare_floor_document,
        report=reports.BareFloorReport,
    ),
]
