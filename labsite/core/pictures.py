"""Photos, drawings and PDFs as a protocol prints them: upright, scaled down, and only pixels."""

import hashlib
import threading
import uuid
from collections.abc import Iterator
from contextlib import closing
from io import BytesIO
from pathlib import PurePath
from typing import Any

import pypdfium2
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from PIL import Image
from pydantic import BaseModel

from labsite.core import files

LARGEST_ORIGINAL = 25  # MB
MOST_PAGES = 20
ACCEPTED = "image/jpeg,image/png,image/webp,application/pdf,.jfif,.heic,.heif"
_FORMATS = (*files.IMAGE_FORMATS, "PDF")
_LONGEST_SIDE = 1800  # px: A4 at 150 dpi
_pdfium_busy = threading.Lock()  # PDFium must not be entered by two threads


class Picture(BaseModel, frozen=True):
    """A stored JPEG. It is never replaced, so a snapshot needs only this."""

    name: str
    sha256: str
    width: int
    height: int

    @property
    def url(self) -> str:
        return reverse("picture", args=[PurePath(self.name).stem])


def picture_name(stem: str) -> str:
    return f"pictures/{stem}.jpg"


class Pictured(models.Model):
    """An upload, kept as it came, and the pictures that were made of it."""

    original = models.FileField(
        _("file"), upload_to=files.RandomName("originals"), max_length=200, blank=True
    )
    file_name = models.CharField(_("file"), max_length=255, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    pages = models.JSONField(default=list, blank=True)

    class Meta:
        abstract = True

    def file_hashes(self) -> dict[str, str]:
        return {self.original.name: self.sha256} | {
            each.name: each.sha256 for each in self.pictures
        }

    @property
    def pictures(self) -> list[Picture]:
        return [Picture.model_validate(each) for each in self.pages]

    @property
    def is_pdf(self) -> bool:
        return self.file_name.lower().endswith(files.SUFFIXES["PDF"])


def with_pictures(values: Any, *, first_page_only: bool = False) -> dict[str, Any]:
    """Add the rest of Pictured's values to an `original`. Slow: call it with nothing locked."""
    upload = values.get("original")
    if not upload:
        return {name: value for name, value in values.items() if name != "original"}
    try:
        files.refuse_larger(upload, LARGEST_ORIGINAL)
        jpegs = _jpegs_of(upload, first_page_only)
    except ValidationError as error:
        raise ValidationError({"original": error}) from None
    return {
        **values,
        "file_name": files.printable_name(upload),
        "sha256": files.sha256_of(upload),
        "pages": [_store(*each).model_dump() for each in jpegs],
    }


def _jpegs_of(upload: File, first_page_only: bool) -> list[tuple[bytes, tuple[int, int]]]:
    if files.claimed_format(upload) != "PDF":
        return [_as_jpeg(files.pixels_of(upload, _FORMATS, (_LONGEST_SIDE, _LONGEST_SIDE)))]
    upload.seek(0)
    try:
        with _pdfium_busy:
            return list(map(_as_jpeg, _pages_of(upload.read(), first_page_only)))
    except (OSError, ValueError, pypdfium2.PdfiumError) as error:
        if getattr(error, "err_code", None) == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise ValidationError(gettext("The PDF has a password. Save it without one.")) from None
    raise files.not_one_of(_FORMATS)


def _pages_of(content: bytes, first_page_only: bool) -> Iterator[Image.Image]:
    with closing(pypdfium2.PdfDocument(content)) as document:
        count = 1 if first_page_only else len(document)
        if count > MOST_PAGES:
            text = gettext("The PDF has more than %(count)s pages. Attach only those that matter.")
            raise ValidationError(text % {"count": MOST_PAGES})
        document.init_forms()  # or the answers in a filled-in form would be blank
        for index in range(count):
            page = document[index]
            yield page.render(scale=_LONGEST_SIDE / max(page.get_size())).to_pil()


def _as_jpeg(image: Image.Image) -> tuple[bytes, tuple[int, int]]:
    image = image.convert("RGBA")
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    paper = Image.new("RGB", image.size, "white")  # a new image, so it has no metadata
    paper.paste(image, mask=image)
    paper.save(output := BytesIO(), "JPEG", quality=85)
    return output.getvalue(), paper.size


def _store(jpeg: bytes, size: tuple[int, int]) -> Picture:
    name = default_storage.save(picture_name(uuid.uuid4().hex), ContentFile(jpeg))
    digest = hashlib.sha256(jpeg).hexdigest()
    return Picture(name=name, sha256=digest, width=size[0], height=size[1])
