import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from labsite.core.search import ArchivedFilter, Filters, IdFilter, SearchFilter
from labsite.measurements.method import method_choices
from labsite.measurements.models import Period


class MeasurementFilters(Filters):
    q = SearchFilter("project", "client")
    project = IdFilter()
    method = django_filters.ChoiceFilter(label=_("Method"), choices=method_choices)
    state = django_filters.ChoiceFilter(
        label=_("Status"),
        method="in_state",
        choices=[("draft", _("Draft")), ("locked", _("In a protocol"))],
    )
    archived = ArchivedFilter()

    def in_state(self, measurements: QuerySet, name: str, state: str) -> QuerySet:
        return measurements.filter(locked=state == "locked")


class ReadingFilters(Filters):
    measurement = IdFilter()
    point = IdFilter()
    room = IdFilter()
    period = django_filters.ChoiceFilter(choices=Period.choices)
    role = django_filters.CharFilter()
    archived = ArchivedFilter()


class AttachmentFilters(Filters):
    measurement = IdFilter()
    archived = ArchivedFilter()
