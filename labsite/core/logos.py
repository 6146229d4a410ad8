"""The laboratory's logo as a protocol prints it: a small, plain PNG."""

from functools import lru_cache
from io import BytesIO

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from labsite.core import files
from labsite.core.decoding import UndecodableError, decoded

_LARGEST_UPLOAD = 1  # MB
_BOX = (900, 270)  # px: the letterhead's 60 by 18 mm at 380 dpi, and under 1 MB even as noise


def logo_from(upload: File) -> File:
    files.refuse_larger(upload, _LARGEST_UPLOAD)
    files.pixels_of(upload, files.IMAGE_FORMATS, _BOX).save(output := BytesIO(), "PNG")
    return ContentFile(output.getvalue(), "logo.png")


@lru_cache(maxsize=4)
def printable_logo(stored: bytes) -> bytes | None:
    """Give a stored logo as a plain PNG, or None if it is damaged. Release 1.0.0 kept any as is."""
    try:
        decoded(BytesIO(stored), files.IMAGE_FORMATS, _BOX).save(output := BytesIO(), "PNG")
    except UndecodableError:
        return None
    return output.getvalue()


def is_damaged(name: str) -> bool:
    try:
        with default_storage.open(name) as file:
            return printable_logo(file.read()) is None
    except FileNotFoundError:
        return True
