from labsite.core.search import ArchivedFilter, Filters, IdFilter, SearchFilter


class ProjectFilters(Filters):
    q = SearchFilter("client")
    client = IdFilter()
    archived = ArchivedFilter()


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
