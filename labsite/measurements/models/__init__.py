from labsite.measurements.models.measurement import Measurement
from labsite.measurements.models.reading import Reading
from labsite.measurements.models.references import (
    Confirmable,
    Limit,
    MethodProfile,
    Period,
)

__all__ = ["Confirmable", "Limit", "Measurement", "MethodProfile", "Period", "Reading"]
