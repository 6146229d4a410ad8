import django_filters
from django.utils.translation import gettext_lazy as _

from labsite.core.search import ArchivedFilter, Filters, IdFilter, SearchFilter
from labsite.measurements.method import method_choices
from protocols.models import Status


class ClientsProtocolFilters(Filters):
    q = SearchFilter()
    method = django_filters.ChoiceFilter(label=_("Method"), choices=method_choices)


class ProtocolFilters(ClientsProtocolFilters):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Status.choices)
    client = IdFilter()
    measurement = IdFilter()
    instrument = IdFilter("instruments")


class SignatureFilters(Filters):
    protocol = IdFilter()
    archived = ArchivedFilter()
