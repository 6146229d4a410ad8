from labsite.measurements.models.catalogue import CatalogueEntry
from labsite.measurements.models.measurement import Measurement
from labsite.measurements.models.reading import Reading
from labsite.measurements.models.references import (
    Confirmable,
    Limit,
    MethodProfile,
    Period,
)

__all__ = [
    "CatalogueEntry",
    "Confirmable",
    "Limit",
    "Measurement",
    "MethodProfile",
    "Period",
    "Reading",
]
