"""Predicted impact sound between rooms: GOST R EN 12354-2."""

from calculations.prediction.detailed import calculate_detailed
from calculations.prediction.documents import DetailedDocument, SimplifiedDocument
from calculations.prediction.results import DetailedResult, SimplifiedResult
from calculations.prediction.simplified import calculate_simplified
from calculations.registry import Calculation

CALCULATIONS = [
    Calculation(SimplifiedDocument, SimplifiedResult, calculate_simplified),
    Calculation(DetailedDocument, DetailedResult, calculate_detailed),
]
