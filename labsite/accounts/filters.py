import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import Client
from labsite.accounts.roles import Role
from labsite.core.search import ArchivedFilter, Filters, SearchFilter


class ClientFilters(Filters):
    q = SearchFilter()
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=Client.Kind.choices)
    archived = ArchivedFilter()


class UserFilters(Filters):
    q = SearchFilter("client")
    role = django_filters.ChoiceFilter(
        label=_("Role"),
        method="with_role",
        choices=[
            (Role.ENGINEER.value, _("engineer")),
            (Role.MANAGER.value, _("manager")),
            (Role.ADMINISTRATOR.value, _("administrator")),
            (Role.CLIENT.value, _("client")),
        ],
    )
    archived = ArchivedFilter()

    def with_role(self, users: QuerySet, name: str, role: str) -> QuerySet:
        held = Q(client__isnull=False) if role == Role.CLIENT else Q(**{f"is_{role}": True})
        return users.filter(held)
