import django_filters
from django.utils.translation import gettext_lazy as _

from labsite.core.search import ArchivedFilter, Filters, IdFilter, SearchFilter
from labsite.instruments.models import Instrument


class InstrumentFilters(Filters):
    q = SearchFilter()
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Instrument.Kind.choices)
    archived = ArchivedFilter()


class CalibrationFilters(Filters):
    q = SearchFilter()
    instrument = IdFilter()
    archived = ArchivedFilter()
