from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from labsite.accounts.filters import ClientNameFilter, EngineerFilter
from labsite.core.search import ArchivedFilter, DayFilter, Filters, IdFilter, SearchFilter
from labsite.core.sorting import Sort
from labsite.projects.models import Visit

_WIDEST_OFFSET = timedelta(hours=14)  # of any time zone from UTC


class SiteDayFilter(DayFilter):
    """Filters a moment of a project's record by its date at the site, which is what lists show."""

    def filter(self, qs: QuerySet, value: date | None) -> QuerySet:
        if value is None:
            return qs
        is_start = self.lookup_expr == "gte"
        midnight = datetime.combine(value if is_start else value + timedelta(1), time(), UTC)
        earliest, latest = midnight - _WIDEST_OFFSET, midnight + _WIDEST_OFFSET
        inside = f"{self.field_name}__{'gte' if is_start else 'lt'}"
        # The index serves the outer bound. Only rows near midnight depend on their zone.
        near = qs.model._base_manager.filter((f"{self.field_name}__range", (earliest, latest)))
        exact = Q((inside, latest if is_start else earliest))
        for zone in near.order_by().values_list("project__time_zone", flat=True).distinct():
            exact |= Q((inside, midnight.replace(tzinfo=ZoneInfo(zone))), project__time_zone=zone)
        return qs.filter(exact, (inside, earliest if is_start else latest))


class ProjectFilters(Filters):
    q = SearchFilter("client")
    client = IdFilter()
    client_name = ClientNameFilter()
    engineer = EngineerFilter(method="visited_by")
    date_from = DayFilter("requested_on", "gte", _("Requested from"))
    date_to = DayFilter("requested_on", "lte", _("Requested until"))
    archived = ArchivedFilter()

    sorts = {
        "name": Sort("name"),
        "client": Sort("client__name", "client_id"),
        "address": Sort("address"),
        "date": Sort("requested_on", may_be_empty=True, latest_first=True),
    }

    def visited_by(self, projects: QuerySet, name: str, engineer: int) -> QuerySet:
        visits = Visit.objects.filter(project=OuterRef("pk"), staff=engineer, archived=False)
        return projects.filter(Exists(visits))


class PlanFilters(Filters):
    project = IdFilter()
    archived = ArchivedFilter()


class MarkerFilters(Filters):
    plan = IdFilter()
    archived = ArchivedFilter()


class RoomFilters(Filters):
    q = SearchFilter()
    project = IdFilter()
    archived = ArchivedFilter()


class PointFilters(RoomFilters):
    in_room = IdFilter()


class VisitFilters(Filters):
    project = IdFilter()
    measurement = IdFilter("measurements")
    archived = ArchivedFilter()
