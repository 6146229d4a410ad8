"""Predicted impact sound between rooms (GOST R EN 12354-2)."""

from functools import partial

from django.utils.translation import gettext_lazy as _

from calculations.prediction.results import STANDARD
from labsite.methods.base.method import Method
from labsite.methods.base.reliances import CATALOGUE, OF_EVERY_METHOD
from labsite.methods.prediction import checks, document, entry, report, setup, simplified
from labsite.methods.prediction.catalogue import picks_in
from labsite.methods.prediction.wording import WORDING

_method = partial(
    Method,
    standard=STANDARD,
    templates="methods/prediction",
    wording=WORDING,
    predicts=True,
    picks=picks_in,
    relies_on=(*OF_EVERY_METHOD, CATALOGUE),
    subject=_("of a calculation of the expected impact sound (not a measurement)"),
)

METHODS = [
    _method(
        name="impact_prediction_simplified",
        title=_("Prediction, simplified"),
        entry_title=_("Result"),
        setup=simplified.SimplifiedSetup,
        layout=[entry.WHEN_AND_WHO, *simplified.QUESTIONS, entry.CLIENTS_DATA],
        calculator=simplified.QUESTIONS,
        sheets=lambda work: [],
        check=simplified.check,
        document=simplified.document,
        report=report.SimplifiedReport,
    ),
    _method(
        name="impact_prediction",
        title=_("Prediction, detailed"),
        entry_title=_("Spectra and result"),
        setup=setup.DetailedSetup,
        layout=entry.LAYOUT,
        drawing="methods/prediction/room.html",
        sheets=entry.sheets,
        range_of_bands=entry.range_of_bands,
        check=checks.check,
        document=document.document,
        report=report.DetailedReport,
    ),
]
