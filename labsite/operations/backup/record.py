"""When the last good backup was made. It is kept beside the data, and is no part of a backup."""

from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from labsite.data_folder import whole_or_not_at_all

OVERDUE_AFTER = timedelta(days=7)


def _file() -> Path:
    return Path(settings.DATA_DIR) / "last-backup"


def note_good_backup() -> None:
    with whole_or_not_at_all(_file()) as file:
        file.write(timezone.now().isoformat().encode())
    _file().chmod(0o644)  # the backup may be root's, and the server another user's


def last_good_backup() -> datetime | None:
    try:
        return datetime.fromisoformat(_file().read_text())
    except (OSError, ValueError):
        return None
