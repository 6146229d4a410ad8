"""The browsers in which a user is signed in."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session

from labsite.accounts.models import User


def end_sessions(user: User) -> None:
    """Sign the user out everywhere. Django keeps no index by user, so each session is read."""
    for session in Session.objects.all():
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()
