"""Ratings of airborne sound insulation: GOST R 56769-2015 (ISO 717-1:2013).

The facts are second-hand, with ISO's clause numbers: see docs/methods/airborne.md.
"""

from calculations.airborne import documents, results
from calculations.airborne.measurement import calculate_measurement
from calculations.airborne.requirement import calculate_rating
from calculations.registry import Calculation

CALCULATIONS = [
    Calculation(documents.AirborneRatingDocument, results.AirborneRatingResult, calculate_rating),
    Calculation(
        documents.AirborneMeasurementDocument,
        results.AirborneMeasurementResult,
        calculate_measurement,
    ),
]
