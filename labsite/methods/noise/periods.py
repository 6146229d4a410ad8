"""Day and night, as noise is rated (7.14)."""

from datetime import time

from calculations.noise.documents import DAY_END, DAY_START
from labsite.methods.base.periods import PeriodRules

PERIODS = PeriodRules(
    day_starts=time(hour=DAY_START // 3600),
    day_ends=time(hour=DAY_END // 3600),
    stand_for_each_other=lambda setup: setup.round_the_clock,
    asked_once=("reverberation",),
)
