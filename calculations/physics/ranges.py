"""The range of every figure that is entered. The grid, the forms, the API and `calc` share these.

A range holds all that can be, not only what is usual. What is possible but unlikely is for
`relations.py` and the methods' checks, which ask for a reason instead of refusing.
"""

from calculations.levels import HIGHEST_LEVEL, LOWEST_LEVEL
from calculations.physics.bounds import Range, Slip

_MILLISECONDS = (Slip("milliseconds", 0.001),)
_SMALLER_LENGTHS = (Slip("centimetres", 0.01), Slip("millimetres", 0.001))
_PER_CENT = (Slip("per cent", 0.01),)

# Levels
LEVEL = Range(LOWEST_LEVEL, HIGHEST_LEVEL, "dB", usual=45)
PERMITTED_EQUIVALENT = Range(10, 120, "dB", usual=45)  # no meter's own noise is under 10 dBA
PERMITTED_MAXIMUM = Range(10, 140, "dB", usual=60)
PERMITTED_BAND_LEVEL = Range(0, 140, "dB", usual=45)
CALIBRATION_LEVEL = Range(60, 140, "dB", usual=100)  # calibrators give 74 to 134 dB
INSTRUMENT_ERROR = Range(0.1, 3, "dB", usual=0.7)
ADDITIONAL_ERROR = Range(0.01, 3, "dB", usual=0.5)
LOWEST_MEASURED = Range(LOWEST_LEVEL, 100, "dB", usual=22)
HIGHEST_MEASURED = Range(40, HIGHEST_LEVEL, "dB", usual=139)
LEVEL_SPAN = Range(0, HIGHEST_LEVEL - LOWEST_LEVEL, "dB", usual=3)
EVENT_THRESHOLD = Range(0, 160, "dB", usual=60)

# A laboratory's own rules
RATING_CORRECTION = Range(-20, 20, "dB", usual=0)
BACKGROUND_MARGIN = Range(3, 30, "dB", usual=6)
BACKGROUND_CORRECTION = Range(-6, 0, "dB", usual=-1)
ALLOWED_DRIFT = Range(0.1, 3, "dB", usual=0.7)
COVERAGE_FACTOR = Range(1, 4, "", usual=2)

# Times and counts
REVERBERATION_TIME = Range(0.03, 30, "s", usual=0.8, slips=_MILLISECONDS)
DURATION = Range(0.01, 31 * 24 * 3600, "s", usual=300, slips=_MILLISECONDS)
ROW_LENGTH = Range(0.01, 3600, "s", usual=1, slips=_MILLISECONDS)  # of a time history
EVENT_TIME = Range(0, 3600, "s", usual=10, slips=_MILLISECONDS)  # its least length, or a pause
EVENT_COUNT = Range(0, 10_000, "", usual=2)
POSITION_NUMBER = Range(1, 999, "", usual=2)

# Rooms, and places in them
ROOM_SIDE = Range(0.5, 200, "m", usual=4, slips=_SMALLER_LENGTHS)
ROOM_HEIGHT = Range(1, 50, "m", usual=2.7, slips=_SMALLER_LENGTHS)
ROOM_AREA = Range(0.25, 40_000, "m²", usual=16, slips=(Slip("square centimetres", 1e-4),))
ROOM_VOLUME = Range(0.25, 2e6, "m³", usual=45, slips=(Slip("cubic centimetres", 1e-6),))
MICROPHONE_HEIGHT = Range(0.01, 500, "m", usual=1.5, slips=_SMALLER_LENGTHS)
DISTANCE = Range(0, 200, "m", usual=1.5, slips=_SMALLER_LENGTHS)
LATITUDE = Range(-90, 90, "°", usual=55)
LONGITUDE = Range(-180, 180, "°", usual=40)

# Weather, and what instruments stand
AIR_TEMPERATURE = Range(-70, 60, "°C", usual=15, slips=(Slip("kelvins", offset=-273.15),))
OPERATING_TEMPERATURE = Range(-100, 100, "°C", usual=15, slips=AIR_TEMPERATURE.slips)
HUMIDITY = Range(1, 100, "%", usual=55, slips=(Slip("fractions of one", 100),))
HUMIDITY_SPAN = Range(0, 100, "%", usual=55)  # an end of one in a data sheet
WIND_SPEED = Range(0, 60, "m/s", usual=2)
AIR_PRESSURE = Range(
    300,
    850,
    "mm Hg",
    usual=750,
    slips=(Slip("hectopascals", 0.75), Slip("kilopascals", 7.5), Slip("pascals", 0.0075)),
)

# Sound insulation
IMPACT_RATING = Range(15, 120, "dB", usual=60)  # found, or required
AIRBORNE_RATING = Range(10, 100, "dB", usual=50)
PARTITION_AREA = Range(0.05, 5000, "m²", usual=12, slips=ROOM_AREA.slips)
RATING_UNCERTAINTY = Range(0.1, 5, "dB", usual=1)
IMPROVEMENT = Range(-30, 100, "dB", usual=20)  # in a band, by a covering, a lining or a ceiling
RATED_IMPROVEMENT = Range(-10, 70, "dB", usual=20)
SOUND_REDUCTION = Range(0, 130, "dB", usual=50)
IN_SITU_CORRECTION = Range(-20, 20, "dB", usual=-2)
VIBRATION_REDUCTION = Range(-20, 60, "dB", usual=9)

# Constructions
ELEMENT_SIDE = Range(0.1, 200, "m", usual=4, slips=_SMALLER_LENGTHS)
ABSORPTION_LENGTH = Range(0.01, 10_000, "m", usual=10, slips=_SMALLER_LENGTHS)
THICKNESS = Range(10, 2000, "mm", usual=160, slips=(Slip("metres", 1000), Slip("centimetres", 10)))
SURFACE_MASS = Range(1, 5000, "kg/m²", usual=250, slips=(Slip("tonnes", 1000), Slip("grams", 1e-3)))
DYNAMIC_STIFFNESS = Range(
    0.1,
    3000,
    "MN/m³",
    usual=15,
    slips=(Slip("giganewtons", 1000), Slip("kilonewtons", 1e-3), Slip("newtons", 1e-6)),
)
CRITICAL_FREQUENCY = Range(10, 20_000, "Hz", usual=200, slips=(Slip("kilohertz", 1000),))
WAVE_SPEED = Range(500, 6000, "m/s", usual=3000, slips=(Slip("kilometres a second", 1000),))
LOSS_FACTOR = Range(0.0001, 0.5, "", usual=0.01, slips=_PER_CENT)
ABSORPTION_COEFFICIENT = Range(0, 1, "", usual=0.03, slips=_PER_CENT)

# A unit under test, and the surface round it
UNIT_SIDE = Range(0.01, 20, "m", usual=0.6, slips=_SMALLER_LENGTHS)
SURFACE_RADIUS = Range(0.1, 30, "m", usual=2, slips=_SMALLER_LENGTHS)
SURFACE_DISTANCE = Range(0.05, 20, "m", usual=1, slips=_SMALLER_LENGTHS)
ENVIRONMENT_CORRECTION = Range(0, 20, "dB", usual=1)
DECLARED_UNCERTAINTY = Range(0, 10, "dB", usual=2.5)
SUPPLY_VOLTAGE = Range(10, 1000, "V", usual=220, slips=(Slip("kilovolts", 1000),))
SUPPLY_FREQUENCY = Range(15, 400, "Hz", usual=50)
