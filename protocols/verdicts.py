"""Who is told a protocol's verdict: under `limits_only`, the laboratory's staff alone."""

from typing import Any

from django.db.models import QuerySet

from labsite.accounts.roles import STAFF, has_role
from protocols.models import Protocol


def verdict_told_to(user: Any, protocol: Protocol) -> str:
    is_told = protocol.conformity == "verdict" or has_role(user, STAFF)
    return protocol.verdict if is_told else ""


def with_verdict(user: Any, protocols: QuerySet[Protocol], verdict: str) -> QuerySet[Protocol]:
    """Filter by the verdict that this user is told, so that no search gives another away."""
    found = protocols.filter(verdict=verdict)
    return found if has_role(user, STAFF) else found.filter(conformity="verdict")
