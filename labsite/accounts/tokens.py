"""API tokens."""

import hashlib
import secrets

from labsite.accounts.models import ApiToken, User
from labsite.audit.services import save_record


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def create_token(user: User) -> str:
    token = secrets.token_hex(32)
    save_record(None, ApiToken(), {"user": user, "digest": _digest(token)})
    return token


def user_with_token(token: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(token), archived=False).first()
