import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from labsite.core.search import ArchivedFilter, Filters, SearchFilter
from labsite.measurements.models import CatalogueEntry


class ReferenceFilters(Filters):
    q = SearchFilter()
    state = django_filters.ChoiceFilter(
        label=_("Status"),
        method="in_state",
        choices=[("confirmed", _("Confirmed")), ("unconfirmed", _("Unconfirmed"))],
    )
    archived = ArchivedFilter()

    def in_state(self, records: QuerySet, name: str, state: str) -> QuerySet:
        return records.filter(confirmed_at__isnull=state == "unconfirmed")


class CatalogueFilters(Filters):
    q = SearchFilter()
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=CatalogueEntry.Kind.choices)
    archived = ArchivedFilter()
