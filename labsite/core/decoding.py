"""From an image file to its pixels: every one of them, upright, at eight bits a channel."""

from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from typing import IO

import numpy as np
from PIL import ExifTags, Image
from pillow_heif import register_heif_opener

MOST_PIXELS = 60_000_000
_PILLOW_NAMES = {"HEIC": "HEIF"}
_TURNS = {  # by the EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)


class UndecodableError(Exception):
    pass


class TooManyPixelsError(UndecodableError):
    pass


def decoded(file: IO[bytes], formats: Sequence[str], box: tuple[int, int]) -> Image.Image:
    """Give the image as RGBA with no metadata, scaled down to fit the box."""
    names = [_PILLOW_NAMES.get(each, each) for each in formats]
    try:
        image = _in_eight_bits(_upright(_loaded(file, names, max(box))))
    except Image.DecompressionBombError as error:
        raise TooManyPixelsError from error
    except Exception as error:  # the decoders raise all kinds on a damaged file
        raise UndecodableError from error
    image.thumbnail(box)
    image.info.clear()
    return image


def _loaded(file: IO[bytes], formats: list[str], longest_side: int) -> Image.Image:
    file.seek(0)
    content = file.read()
    file.seek(0)
    image = Image.open(BytesIO(content), formats=formats)
    image.draft("RGB", (longest_side, longest_side))  # a JPEG then decodes at a smaller size
    if image.width * image.height > MOST_PIXELS:
        raise Image.DecompressionBombError
    if image.format == "PNG":
        Image.open(BytesIO(content)).verify()  # loading skips the checksums
    image.load()
    return image


def _upright(image: Image.Image) -> Image.Image:
    # Not `exif_transpose`, which rewrites the other tags too, and fails on a camera's odd ones.
    turn = None
    with suppress(Exception):  # the pixels are whole, however the tags were cut
        turn = _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    return image if turn is None else image.transpose(turn)


def _in_eight_bits(image: Image.Image) -> Image.Image:
    if not image.mode.startswith("I"):
        return image.convert("RGBA")
    samples = np.asarray(image)  # a scanner's 16 bits of grey, which `convert` would clip to white
    grey = Image.fromarray((samples >> 8).astype(np.uint8))
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(samples != image.info["transparency"]))
    return grey.convert("RGBA")
