from labsite.measurements.models.attachment import Attachment
from labsite.measurements.models.catalogue import CatalogueEntry
from labsite.measurements.models.cell_batches import Clash, Receipt
from labsite.measurements.models.edition import Edition
from labsite.measurements.models.measurement import Measurement
from labsite.measurements.models.meter_file import MeterFile
from labsite.measurements.models.reading import Reading
from labsite.measurements.models.references import (
    Limit,
    MethodProfile,
    Period,
    Requirement,
)
from labsite.measurements.models.remembered_answer import RememberedAnswer
from labsite.measurements.models.request import ClientRequest
from labsite.measurements.models.time_history import TimeHistory

__all__ = [
    "Attachment",
    "CatalogueEntry",
    "Clash",
    "ClientRequest",
    "Edition",
    "Limit",
    "Measurement",
    "MeterFile",
    "MethodProfile",
    "Period",
    "Reading",
    "Receipt",
    "RememberedAnswer",
    "Requirement",
    "TimeHistory",
]
