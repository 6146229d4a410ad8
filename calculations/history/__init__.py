"""Time histories of noise: a logging meter's rows, their events, and the readings they give."""

from calculations.history.analysis import analyse_document
from calculations.history.documents import HistoryDocument
from calculations.history.results import HistoryResult
from calculations.registry import Calculation

CALCULATIONS = [Calculation(HistoryDocument, HistoryResult, analyse_document)]
