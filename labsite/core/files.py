"""Uploads are checked by content, stored under names of our own, and served only as downloads."""

import hashlib
import logging
import uuid
from collections.abc import Iterable
from pathlib import PurePath
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Model
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _
from PIL import Image

from labsite.core.formats import printable

logger = logging.getLogger(__name__)

MEGABYTE = 1024 * 1024
MOST_PIXELS = 60_000_000
_TYPES = {
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
}
SUFFIXES = {"WEBP": (".webp",), "PDF": (".pdf",), "PNG": (".png",), "JPEG": (".jpg", ".jpeg")}


@deconstructible
class RandomName:
    def __init__(self, folder: str) -> None:
        self.folder = folder

    def __call__(self, instance: Model, filename: str) -> str:
        return f"{self.folder}/{uuid.uuid4().hex}{PurePath(filename).suffix.lower()}"


def _format_of(file: IO[bytes]) -> str | None:
    file.seek(0)
    if file.read(5) == b"%PDF-":
        return "PDF"
    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as image:
            if image.width * image.height > MOST_PIXELS:
                return None
            image.verify()
            return "JPEG" if image.format == "MPO" else image.format
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return None


def refuse_larger(upload: File, megabytes: int) -> None:
    if upload.size > megabytes * MEGABYTE:
        raise ValidationError(_("The file is larger than %(size)s MB.") % {"size": megabytes})


def not_one_of(formats: Iterable[str]) -> ValidationError:
    return ValidationError(
        _("The file is damaged, or is not what its name says. Use one of: %(formats)s.")
        % {"formats": ", ".join(formats)}
    )


@deconstructible
class UploadValidator:
    def __init__(self, formats: list[str], megabytes: int) -> None:
        self.formats = formats
        self.megabytes = megabytes

    def __call__(self, upload: Any) -> None:
        if getattr(upload, "_committed", False):  # stored, so checked when it came
            return
        refuse_larger(upload, self.megabytes)
        found = _format_of(upload)
        upload.seek(0)
        if found not in self.formats or not upload.name.lower().endswith(SUFFIXES[found]):
            raise not_one_of(self.formats)


def sha256_of(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def printable_name(upload: File) -> str:
    return printable(upload.name or "")[-255:]


def safe_file_name(name: str) -> str:
    return "".join(char if char.isalnum() or char in "-_." else "-" for char in name)


def download(stored: FieldFile, name: str) -> FileResponse:
    """Send a stored file as a download, called `name` with the stored file's suffix."""
    if not stored.name:
        raise Http404
    try:
        content: File = stored.open("rb")
    except FileNotFoundError:
        logger.error("The stored file %s is missing; run labsite check_integrity", stored.name)
        raise Http404 from None
    suffix = PurePath(stored.name).suffix
    filename = safe_file_name(name) + suffix
    return FileResponse(
        content,
        as_attachment=True,
        filename=filename,
        content_type=_TYPES.get(suffix, "application/octet-stream"),
    )
