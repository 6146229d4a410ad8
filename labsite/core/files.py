"""Uploads are checked by content, stored under names of our own, and served only as downloads."""

import hashlib
import logging
import uuid
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Model
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _
from PIL import Image

from labsite.core.decoding import MOST_PIXELS, TooManyPixelsError, UndecodableError, decoded
from labsite.core.formats import printable

logger = logging.getLogger(__name__)

MEGABYTE = 1024 * 1024
SUFFIXES = {
    "JPEG": (".jpg", ".jpeg", ".jfif", ".jpe"),
    "PNG": (".png",),
    "WEBP": (".webp",),
    "HEIC": (".heic", ".heif"),
    "PDF": (".pdf",),
}
IMAGE_FORMATS = ("JPEG", "PNG", "WEBP", "HEIC")
_TYPES = {suffix: f"image/{each.lower()}" for each in IMAGE_FORMATS for suffix in SUFFIXES[each]}
_TYPES[".pdf"] = "application/pdf"


@deconstructible
class RandomName:
    def __init__(self, folder: str) -> None:
        self.folder = folder

    def __call__(self, instance: Model, filename: str) -> str:
        return f"{self.folder}/{uuid.uuid4().hex}{PurePath(filename).suffix.lower()}"


def refuse_larger(upload: File, megabytes: int) -> None:
    if upload.size > megabytes * MEGABYTE:
        raise ValidationError(_("The file is larger than %(size)s MB.") % {"size": megabytes})


def not_one_of(formats: Sequence[str]) -> ValidationError:
    return ValidationError(
        _("The file is damaged, or is not what its name says. Use one of: %(formats)s.")
        % {"formats": ", ".join(formats)}
    )


def claimed_format(upload: File) -> str | None:
    name = (upload.name or "").lower()
    return next((each for each, suffixes in SUFFIXES.items() if name.endswith(suffixes)), None)


def pixels_of(upload: File, formats: Sequence[str], box: tuple[int, int]) -> Image.Image:
    """Decode the whole image, which must be of the format that its name claims."""
    claimed = claimed_format(upload)
    if claimed is None or claimed not in formats:
        raise not_one_of(formats)
    try:
        return decoded(upload, [claimed], box)
    except TooManyPixelsError:
        text = _("The image has more than %(count)s megapixels. Save it smaller.")
        raise ValidationError(text % {"count": MOST_PIXELS // 10**6}) from None
    except UndecodableError:
        raise not_one_of(formats) from None


@deconstructible
class UploadValidator:
    """For a file that is kept as it came. Where a JPEG may come, so may any other photo."""

    def __init__(self, formats: list[str], megabytes: int) -> None:
        self.formats = formats
        self.megabytes = megabytes

    def __call__(self, upload: Any) -> None:
        if getattr(upload, "_committed", False):  # stored, so checked when it came
            return
        refuse_larger(upload, self.megabytes)
        photos = IMAGE_FORMATS if "JPEG" in self.formats else ()
        formats = list(dict.fromkeys([*self.formats, *photos]))
        if claimed_format(upload) != "PDF":
            pixels_of(upload, formats, box=(64, 64))  # only to see that it is whole
            return
        upload.seek(0)
        start = upload.read(5)
        upload.seek(0)
        if "PDF" not in formats or start != b"%PDF-":
            raise not_one_of(formats)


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
