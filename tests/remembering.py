"""Builds a fixture once in a process. Later tests get copies of its rows, files and objects."""

from copy import deepcopy
from functools import cache, wraps

from django.apps import apps
from django.conf import settings
from django.db import connection

from labsite.audit.chain import head
from tests.tampering import sql

_FILLED_BY_MIGRATE = {"auth_permission", "django_content_type"}


@cache
def _tables():
    models = apps.get_models(include_auto_created=True)
    return sorted({model._meta.db_table for model in models} - _FILLED_BY_MIGRATE)


def _rows():
    """In PostgreSQL's own text for a row, which it reads back exactly."""
    selects = (f"ARRAY(SELECT each::text FROM {table} each ORDER BY ctid)" for table in _tables())
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(selects)}")
        return dict(zip(_tables(), cursor.fetchone(), strict=True))


def _files():
    paths = (path for path in settings.DATA_DIR.rglob("*") if path.is_file())
    return {
        path.relative_to(settings.DATA_DIR): (path.read_bytes(), path.stat().st_mode)
        for path in paths
    }


class _Memory:
    def __init__(self, build):
        before = _rows()
        self.objects = build()
        self.files, self.statements, self.parameters = _files(), [], []
        for table, after in _rows().items():
            if gone := [row for row in before[table] if row not in after]:
                self.statements.append(f"DELETE FROM {table} each WHERE each::text = ANY(%s)")
                self.parameters.append(gone)
            if new := [row for row in after if row not in before[table]]:
                self.statements.append(f"INSERT INTO {table} SELECT * FROM unnest(%s::{table}[])")
                self.parameters.append(new)

    def restore(self):
        sql("; ".join(self.statements), *self.parameters)
        for name, (content, mode) in self.files.items():
            path = settings.DATA_DIR / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(mode)


_memories = {}


def _recall(key, build):
    """SQLite builds every time, so its run also shows that the tests pass without the copies."""
    if connection.vendor != "postgresql":
        return build()
    if key in _memories:
        _memories[key].restore()
    else:
        _memories[key] = _Memory(build)
    return deepcopy(_memories[key].objects)


def remembered_lab(build):
    return _recall(build, build)


def remembered(fixture):
    """For a fixture that takes only `lab`, and that neither patches nor sets anything."""

    @wraps(fixture)
    def recalling(lab):
        # Another fixture may have written first; the log's last entry tells that apart.
        key = fixture, head()
        result, lab.__dict__ = _recall(key, lambda: (fixture(lab), vars(lab)))
        return result

    return recalling
