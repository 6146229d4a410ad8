"""Reads an archive into an empty installation: in the shape that it was made in, then migrated."""

import json
import shutil
import zlib
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from labsite.data_folder import whole_or_not_at_all
from labsite.importing.services.file_reading import read_pending_again
from labsite.operations.backup import archive
from labsite.operations.backup.archive import BackupError, Manifest, Migration

_BATCH = 500
_SECRET_KEY = "secret-key"  # an empty installation has generated one, which gives way


def restore(path: Path) -> Manifest:
    try:
        with ZipFile(path) as zipped:
            manifest = Manifest.model_validate_json(zipped.read(archive.MANIFEST))
            archive.refuse_unknown(manifest.migrations, "The backup")
            _refuse_unless_empty()
            if damaged := zipped.testzip():
                raise BadZipFile(damaged)
            files = _files_to_write(zipped)
            _migrate_to(manifest.migrations)
            for member, target in files:
                target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                with zipped.open(member) as source, whole_or_not_at_all(target) as copy:
                    shutil.copyfileobj(source, copy)
            _load_tables(zipped, manifest)
    except (BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError):
        raise BackupError(f"{path} is damaged, or is no backup that this version reads.") from None
    call_command("migrate", verbosity=0, interactive=False)
    read_pending_again()
    return manifest


def _refuse_unless_empty() -> None:
    applied = archive.applied_migrations()
    archive.refuse_unknown(applied, "The database")
    for model in archive.models_after(applied):
        if model._base_manager.exists():
            raise BackupError("The database already holds data; nothing was changed.")


def _files_to_write(zipped: ZipFile) -> list[tuple[ZipInfo, Path]]:
    """List the files, less those already in place, as after a restore that was cut short."""
    files = []
    for member in zipped.infolist():
        if not member.filename.startswith(archive.DATA) or member.is_dir():
            continue
        name = PurePosixPath(member.filename.removeprefix(archive.DATA))
        if ".." in name.parts or name.parts[0] not in ("files", "keys", _SECRET_KEY):
            raise BadZipFile(name)
        target = settings.DATA_DIR / name
        if not target.exists() or str(name) == _SECRET_KEY:
            files.append((member, target))
        elif target.read_bytes() != zipped.read(member):
            raise BackupError(f"The data folder holds another {name}; nothing was changed.")
    return files


def _migrate_to(migrations: list[Migration]) -> None:
    if set(archive.applied_migrations()) - set(migrations):  # empty, and newer than the backup
        MigrationExecutor(connection).migrate([(app, None) for app in archive.APPS])
    MigrationExecutor(connection).migrate(list(dict(migrations).items()))  # each app's last


@transaction.atomic
def _load_tables(zipped: ZipFile, manifest: Manifest) -> None:
    models = archive.models_after(manifest.migrations)
    for model in models:
        with zipped.open(archive.table_name(model)) as lines:
            fields = [model._meta.get_field(name) for name in json.loads(next(lines))]
            while batch := list(islice(lines, _BATCH)):
                model._base_manager.bulk_create(_row(model, fields, line) for line in batch)
        if model._base_manager.count() != manifest.rows[model._meta.label_lower]:
            raise BadZipFile(model)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _row(model: Any, fields: list[Any], line: bytes) -> Any:
    values = zip(fields, json.loads(line), strict=True)
    return model(**{field.attname: field.to_python(value) for field, value in values})
