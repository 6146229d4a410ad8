"""Pictures as phones, scanners and broken transfers deliver them. All are made up here."""

import base64
from datetime import date
from io import BytesIO

import numpy as np
import pillow_heif
import pypdfium2
import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from PIL import Image

from labsite.accounts.models import Laboratory
from protocols.models import Status
from protocols.pdf.making import render_pdf
from protocols.pdf.renderer import RenderError
from tests.factories import api_of, browser_of, encoded
from tests.reading import bytes_of, page_text

pillow_heif.register_heif_opener()


def red_then_blue():
    image = Image.new("RGB", (120, 80), "blue")
    image.paste("red", (0, 0, 60, 80))
    return image


def heic():
    """To be turned clockwise, as from a phone held upright."""
    exif = Image.Exif()
    exif[0x0112] = 6
    picture = pillow_heif.from_bytes("RGB", (120, 80), red_then_blue().tobytes())
    picture.save(output := BytesIO(), exif=exif.tobytes())
    return output.getvalue()


def grey_of_16_bits(**options):
    """100 of 255."""
    return encoded(Image.fromarray(np.full((70, 200), 25700, np.uint16)), "PNG", **options)


def with_cut_exif(kind="PNG"):
    return encoded(Image.new("L", (200, 70), 100), kind, exif=b"Exif\0\0MM\0*\0\0")


def cut_jpeg():
    return encoded(Image.effect_noise((300, 300), 50))[:9000]


def pixels_of(name):
    with default_storage.open(name) as file:
        return Image.open(BytesIO(file.read())).convert("RGB")


def store_logo_unchecked(content, name):
    """As release 1.0.0 did."""
    Laboratory.objects.update(logo=default_storage.save(f"logos/{name}", ContentFile(content)))


def test_a_heic_photo_is_turned_once(lab):
    (picture,) = lab.attach(lab.create_draft(), heic(), "IMG_0001.HEIC").pictures
    printed = pixels_of(picture.name)
    assert printed.size == (80, 120)
    assert printed.getpixel((40, 20)) == pytest.approx((255, 0, 0), abs=12)
    assert printed.getpixel((40, 100)) == pytest.approx((0, 0, 255), abs=12)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jfif", lambda: encoded(Image.new("L", (60, 40), 100))),
        ("a.png", with_cut_exif),
        ("a.jpg", lambda: with_cut_exif("JPEG")),
        ("a.webp", lambda: with_cut_exif("WEBP")),
        ("a.png", grey_of_16_bits),
        ("a.jpg", lambda: encoded(Image.new("CMYK", (60, 40), (0, 0, 0, 155)))),
    ],
)
def test_an_unusual_picture_serves_as_a_photo_and_as_the_logo(lab, name, content):
    photo = lab.attach(lab.create_draft(), content(), name).pictures[0]
    logo = lab.configure(logo=ContentFile(content(), name)).logo
    for stored in (photo.name, logo.name):
        assert pixels_of(stored).getpixel((9, 9)) == pytest.approx((100, 100, 100), abs=3)


def test_what_is_transparent_in_16_bits_prints_white(lab):
    (photo,) = lab.attach(lab.create_draft(), grey_of_16_bits(transparency=25700), "a.png").pictures
    assert pixels_of(photo.name).getpixel((9, 9)) == (255, 255, 255)


def test_a_certificates_scan_may_come_from_a_phone(lab):
    term = {"valid_from": date(2026, 1, 1), "valid_to": date(2026, 12, 31)}
    lab.create_certificate(lab.meter, scan=ContentFile(content := heic(), "a.heic"), **term)
    assert lab.meter.calibrations.exclude(scan="").get().scan.read() == content
    with pytest.raises(ValidationError, match="damaged"):
        lab.create_certificate(lab.meter, scan=ContentFile(cut_jpeg(), "a.jpg"), **term)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jpg", cut_jpeg),
        ("a.heic", lambda: encoded(Image.effect_noise((99, 99), 50), "HEIF")[:-30]),
        ("a.png", lambda: encoded(Image.effect_noise((300, 300), 50), "PNG")[:9000]),
    ],
)
def test_a_cut_file_is_refused(lab, name, content):
    with pytest.raises(ValidationError, match="damaged"):
        lab.attach(lab.create_draft(), content(), name)
    with pytest.raises(ValidationError, match=r"logo.*damaged"):
        lab.configure(logo=ContentFile(content(), name))
    sent = {"logo": ContentFile(content(), name)}
    refused = api_of(lab.admin).patch("/api/v1/laboratory/", sent, format="multipart")
    assert "damaged" in refused.json()["logo"][0]


@pytest.mark.parametrize("content", [cut_jpeg, grey_of_16_bits, with_cut_exif, lambda: b"text"])
def test_a_render_fails_if_an_image_cannot_be_drawn(content):
    with pytest.raises(RenderError, match="cannot be drawn"):
        render_pdf(f'<img src="data:image/png;base64,{base64.b64encode(content()).decode()}">')


def test_a_render_fails_if_a_drawing_cannot_be_drawn():
    with pytest.raises(RenderError, match="cannot be drawn"):
        render_pdf(
            '<svg width="9" height="9"><rect width="5" height="5" transform="rotate(x)"/></svg>'
        )


@pytest.mark.parametrize("content", [grey_of_16_bits, with_cut_exif])
def test_a_logo_that_release_1_0_0_stored_prints_as_it_should(lab, content):
    store_logo_unchecked(content(), "a.png")
    page = pypdfium2.PdfDocument(bytes_of(lab.issue()))[0].render().to_pil().convert("L")
    # 51 by 18 mm is 146 by 51 points.
    assert (np.asarray(page) == 100).sum() == pytest.approx(146 * 51, rel=0.15)


def test_a_cut_logo_that_release_1_0_0_stored_holds_up_no_protocol(lab, monkeypatch):
    store_logo_unchecked(cut_jpeg(), "a.jpg")
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(Laboratory, "has_damaged_logo", False)
        submitted = lab.submit()
    manager = browser_of(lab.manager)
    assert manager.get(submitted.get_absolute_url()).status_code == 200
    assert "cannot be drawn" in manager.get(f"/protocols/{submitted.pk}/preview/").text
    with pytest.raises(ValidationError, match="Return it"):
        lab.approve(submitted)
    assert "logo is damaged" in page_text(browser_of(lab.admin).get("/"))
    assert lab.issue().status == Status.ISSUED
