"""Who is calling the API, and whether they may."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from labsite.accounts.models import User
from labsite.accounts.roles import has_role
from labsite.accounts.tokens import user_with_token
from labsite.accounts.two_factor import is_required_of


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        user = user_with_token(key)
        if user is None:
            raise exceptions.AuthenticationFailed(_("The token is not valid."))
        return user, None


class HasRole(permissions.BasePermission):
    """Admits only the `roles` that a view names, or for some actions its `action_roles`."""

    def has_permission(self, request: Request, view: Any) -> bool:
        by_action = getattr(view, "action_roles", {})
        roles = by_action.get(getattr(view, "action", None), getattr(view, "roles", ()))
        user = request.user
        if isinstance(user, User) and not user.two_factor and is_required_of(user):
            text = _("Switch on two-factor sign-in first: the laboratory requires it of managers.")
            raise exceptions.PermissionDenied(text)
        return has_role(user, roles)
