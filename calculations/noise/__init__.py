"""Noise in dwellings and on residential land: GOST 23337-2014, without Amendment 1."""

from calculations.noise.documents import NoiseDocument
from calculations.noise.rating import calculate_noise
from calculations.noise.results import NoiseResult, SurveyResult
from calculations.noise.survey import calculate_survey
from calculations.noise.survey_document import SurveyDocument
from calculations.registry import Calculation

CALCULATIONS = [
    Calculation(NoiseDocument, NoiseResult, calculate_noise),
    Calculation(SurveyDocument, SurveyResult, calculate_survey),
]
