"""Sound power of indoor air conditioners and heat pumps: GOST R 52894.2-2007 (ISO 13261-2)."""

from calculations.power.documents import SoundPowerDocument, UnitTestDocument
from calculations.power.mode import calculate_sound_power
from calculations.power.results import SoundPowerResult, UnitTestResult
from calculations.power.unit import calculate_unit_test
from calculations.registry import Calculation

CALCULATIONS = [
    Calculation(SoundPowerDocument, SoundPowerResult, calculate_sound_power),
    Calculation(UnitTestDocument, UnitTestResult, calculate_unit_test),
]
