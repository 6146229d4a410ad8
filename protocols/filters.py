import django_filters
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from labsite.core.search import ArchivedFilter, Filters, IdFilter, SearchFilter
from labsite.measurements.method import method_choices
from protocols.models import Protocol, Status


class ClientsProtocolFilters(Filters):
    q = SearchFilter()
    method = django_filters.ChoiceFilter(
        label=_("Method"), choices=method_choices, method="with_a_part_of"
    )

    def with_a_part_of(self, protocols: QuerySet, name: str, method: str) -> QuerySet:
        parts = Protocol.measurements.through.objects.filter(protocol=OuterRef("pk"))
        return protocols.filter(Exists(parts.filter(measurement__method=method)))


class ProtocolFilters(ClientsProtocolFilters):
    status = django_filters.ChoiceFilter(label=_("Status"), choices=Status.choices)
    client = IdFilter()
    measurement = IdFilter("measurements")
    instrument = IdFilter("instruments")


class SignatureFilters(Filters):
    protocol = IdFilter()
    archived = ArchivedFilter()
