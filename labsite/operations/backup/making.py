"""Writes an archive while the site is in use."""

import json
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.utils import timezone

from labsite.accounts.seals import key_path
from labsite.core.database import frozen_view
from labsite.data_folder import whole_or_not_at_all
from labsite.operations.backup import archive
from labsite.operations.backup.archive import BackupError, Manifest


def back_up(path: Path) -> list[str]:
    """Write the archive, and give the names of the stored files that could not be found."""
    if path.exists():
        raise BackupError(f"{path} exists already, and was left as it is.")
    with (
        whole_or_not_at_all(path) as draft,
        ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as zipped,
    ):
        return _write(zipped)


def _write(zipped: ZipFile) -> list[str]:
    migrations = archive.applied_migrations()
    archive.refuse_unknown(migrations, "The database")
    models = {each._meta.label_lower: each for each in archive.models_after(migrations)}
    with frozen_view():
        if not migrations or not models["accounts.laboratory"].objects.exists():
            raise BackupError("The database holds no laboratory.")
        rows = {label: _write_table(zipped, model) for label, model in models.items()}
        paths = set(_paths(models))
    # A stored file is written before its row and never changed, so these need no lock.
    missing = []
    for each in sorted(paths):
        if (file := settings.DATA_DIR / each).exists():
            zipped.write(file, archive.DATA + each.as_posix())
        else:
            missing.append(str(each))
    manifest = Manifest(
        software_version=version("labsite"),
        made_at=timezone.now(),
        migrations=migrations,
        rows=rows,
    )
    zipped.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    return missing


def _write_table(zipped: ZipFile, model: Any) -> int:
    columns, count = [field.attname for field in model._meta.concrete_fields], 0
    with zipped.open(archive.table_name(model), "w", force_zip64=True) as table:
        table.write(_line(columns))
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(500):
            table.write(_line(row))
            count += 1
    return count


def _line(values: Any) -> bytes:
    return f"{json.dumps(values, ensure_ascii=False, default=str)}\n".encode()


def _paths(models: dict[str, Any]) -> Iterator[Path]:
    yield Path("secret-key")
    for fingerprint in models["accounts.seal"].objects.values_list("fingerprint", flat=True):
        yield key_path(fingerprint).relative_to(settings.DATA_DIR)
    storing = models["audit.change"].objects.exclude(files={})
    for files in storing.values_list("files", flat=True).iterator():
        yield from (Path("files", name) for name in files)
