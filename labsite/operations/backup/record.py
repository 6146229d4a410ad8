"""When the last good backup was made. It is kept beside the data, and is no part of a backup."""

from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

OVERDUE_AFTER = timedelta(days=7)


def _file() -> Path:
    return Path(settings.DATA_DIR) / "last-backup"


def note_good_backup() -> None:
    _file().unlink(missing_ok=True)  # it may be another user's, after a backup by root
    _file().write_text(timezone.now().isoformat())
    _file().chmod(0o644)


def last_good_backup() -> datetime | None:
    try:
        return datetime.fromisoformat(_file().read_text())
    except (OSError, ValueError):
        return None
