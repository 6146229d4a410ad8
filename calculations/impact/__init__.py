"""Ratings of impact sound insulation: GOST R 56770-2015 (ISO 717-2:2013)."""

from calculations.impact import documents, results
from calculations.impact.floors import calculate_bare_floor, calculate_floor_covering
from calculations.impact.measurement import calculate_measurement
from calculations.impact.requirement import calculate_rating
from calculations.registry import Calculation

CALCULATIONS = [
    Calculation(documents.RatingDocument, results.RatingResult, calculate_rating),
    Calculation(documents.MeasurementDocument, results.MeasurementResult, calculate_measurement),
    Calculation(documents.CoveringDocument, results.CoveringResult, calculate_floor_covering),
    Calculation(documents.BareFloorDocument, results.BareFloorResult, calculate_bare_floor),
]
