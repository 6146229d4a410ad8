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
from PIL import ExifTags, Image
from pydantic import BaseModel

from labsite.core import files

LARGEST_ORIGINAL = 25  # MB
MOST_PAGES = 20
ACCEPTED = "image/jpeg,image/png,image/webp,application/pdf"
_FORMATS = ("JPEG", "PNG", "WEBP", "PDF")
_LONGEST_SIDE = 1800  # px: A4 at 150 dpi
_TURNS = {  # by the EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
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
    name = (upload.name or "").lower()
    claimed = next((each for each in _FORMATS if name.endswith(files.SUFFIXES[each])), None)
    upload.seek(0)
    try:
        if claimed == "PDF":
            with _pdfium_busy:
                return list(map(_as_jpeg, _pages_of(upload.read(), first_page_only)))
        if claimed:
            return [_as_jpeg(_upright(Image.open(upload, formats=[claimed])))]
    except Image.DecompressionBombError:
        raise _too_many_pixels() from None
    except (OSError, SyntaxError, ValueError, pypdfium2.PdfiumError) as error:
        if getattr(error, "err_code", None) == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise ValidationError(gettext("The PDF has a password. Save it without one.")) from None
    raise files.not_one_of(_FORMATS)


def _too_many_pixels() -> ValidationError:
    text = gettext("The image has more than %(count)s megapixels. Save it smaller.")
    return ValidationError(text % {"count": files.MOST_PIXELS // 10**6})


def _upright(image: Image.Image) -> Image.Image:
    image.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))  # a JPEG then decodes at a smaller size
    if image.width * image.height > files.MOST_PIXELS:
        raise _too_many_pixels()
    if image.mode == "I;16":  # a scanner's 16 bits of grey, which `convert` would clip to white
        image = image.point(lambda value: value / 257)
    # Not `exif_transpose`, which rewrites the other tags too, and fails on a camera's odd ones.
    turn = _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    return image if turn is None else image.transpose(turn)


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
