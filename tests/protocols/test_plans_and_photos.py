from io import BytesIO

import numpy as np
import pypdfium2
import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from PIL import Image
from pypdf import PdfReader, PdfWriter

from protocols.printing.printout import Printout
from tests.factories import api_of, browser_of, encoded
from tests.protocols.layout import assert_prints_cleanly
from tests.reading import bytes_of, page_text, pdf_text

GREEN = (0, 200, 0)


def pdf_of_pages(count, password=None):
    writer = PdfWriter()
    for _page in range(count):
        writer.add_blank_page(595, 842)
    if password:
        writer.encrypt(password)
    writer.write(output := BytesIO())
    return output.getvalue()


def printed_plan(pdf):
    """The pixels of the page's green rectangle."""
    for page in pypdfium2.PdfDocument(pdf):
        pixels = np.asarray(page.render(scale=2).to_pil().convert("RGB"), dtype=int)
        rows, columns = np.nonzero(np.abs(pixels - GREEN).sum(axis=2) < 30)
        if rows.size:
            return pixels[rows.min() + 3 : rows.max() - 2, columns.min() + 3 : columns.max() - 2]
    pytest.fail("No page has the plan")


@pytest.mark.parametrize("language", ["ru", "en"])
def test_markers_are_printed_where_they_were_placed(lab, caplog, language):
    measurement = lab.create_measurement()
    image = ContentFile(encoded(Image.new("RGB", (900, 600), GREEN), "PNG"), "plan.png")
    plan = lab.create_plan(measurement.project, original=image)
    lab.mark(plan, point=measurement.points.get(), x=20.5, y=70.5)
    lab.mark(plan, source="Насосная станция", x=80.5, y=25.5)
    protocol = lab.issue(measurement, language)

    pixels = printed_plan(bytes_of(protocol))
    marked = np.abs(pixels - GREEN).sum(axis=2) > 150
    height, width = marked.shape
    is_left = np.arange(width) < width / 2
    for half, expected in ((is_left, (20.5, 70.5)), (~is_left, (80.5, 25.5))):
        rows, columns = np.nonzero(marked & half)
        place = (100 * columns.mean() / width, 100 * rows.mean() / height)
        assert place == pytest.approx(expected, abs=0.7)
    assert "1 Насосная станция" in pdf_text(bytes_of(protocol))
    assert_prints_cleanly(protocol, caplog)


def test_with_no_plan_no_empty_outline_is_drawn(lab):
    html = Printout.of(lab.submit()).html()
    assert "Схема расположения точек не приводится" in html
    assert 'class="plan"' not in html


def test_a_plan_without_a_picture_is_an_outline_and_unmarked_points_are_named(lab):
    project = lab.create_project()
    _unmarked, marked = lab.create_point(project), lab.create_point(project)
    lab.mark(lab.create_plan(project), point=marked)
    text = pdf_text(bytes_of(lab.issue(lab.create_measurement(project))))
    assert "5м 4м" in text.replace(" м", "м")
    assert "На плане не отмечены: Точка 1" in text


def test_a_marker_takes_only_a_point_of_its_own_project(lab):
    with pytest.raises(ValidationError, match="own project"):
        lab.mark(
            lab.create_plan(lab.create_project()), point=lab.create_point(lab.create_project())
        )


def test_a_photo_is_upright_smaller_and_bare_and_its_original_is_kept(lab):
    sideways = Image.new("RGB", (4000, 3000), "blue")
    sideways.paste("red", (0, 0, 2000, 3000))
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "SecretPhone"  # turn clockwise; the maker
    original, measurement = encoded(sideways, exif=exif), lab.create_measurement()
    attachment = lab.attach(measurement, original, caption="Микрофон у окна")

    pdf = bytes_of(lab.issue(measurement))
    printed = PdfReader(BytesIO(pdf)).pages[-1].images[0].image
    assert printed.size == (1350, 1800)
    assert printed.getpixel((600, 100))[0] > 200 > printed.getpixel((600, 1700))[0]
    with default_storage.open(attachment.pictures[0].name) as picture:
        assert b"SecretPhone" not in picture.read() + pdf
    assert "Приложение 1. Микрофон у окна" in pdf_text(pdf)
    download = browser_of(lab.engineer).get(f"/attachments/{attachment.pk}/original/")
    assert download.getvalue() == original


def test_each_page_of_an_attached_pdf_is_printed(lab, caplog):
    measurement = lab.create_measurement()
    lab.attach(measurement, pdf_of_pages(2), "act.pdf", caption="Акт")
    protocol = lab.issue(measurement)
    assert "Приложение 1 (2/2). Акт" in pdf_text(bytes_of(protocol))
    assert_prints_cleanly(protocol, caplog)


@pytest.mark.parametrize(
    ("name", "content", "complaint"),
    [
        ("a.jpg", lambda: b"<script>alert(1)</script>", "not what its name says"),
        ("a.png", encoded, "not what its name says"),
        ("a.svg", lambda: b"<svg/>", "not what its name says"),
        ("a.jpg", lambda: encoded(Image.effect_noise((300, 300), 50))[:9000], "damaged"),
        ("a.pdf", lambda: b"%PDF-1.7 and no more", "damaged"),
        ("a.pdf", lambda: pdf_of_pages(21), "more than 20 pages"),
        ("a.pdf", lambda: pdf_of_pages(1, "secret"), "has a password"),
        ("a.jpg", lambda: bytes(26 << 20), "larger than 25 MB"),
        ("a.png", lambda: encoded(Image.new("1", (9000, 9000)), "PNG"), "60 megapixels"),
    ],
)
def test_a_bad_file_is_refused_alone(lab, name, content, complaint):
    draft = lab.create_draft()
    files = [ContentFile(content(), name), ContentFile(encoded(), "good.jpg")]
    page = browser_of(lab.engineer).post(
        f"/measurements/{draft.pk}/attachments/", {"chosen": files}, follow=True
    )
    assert f"{name}: " in page_text(page)
    assert complaint in page_text(page)
    assert draft.attachments.get().file_name == "good.jpg"


def test_a_submitted_measurement_takes_no_photo(lab):
    with pytest.raises(ValidationError, match="submitted"):
        lab.attach(lab.submit().measurement)


def test_plans_and_photos_through_the_api(lab):
    api, draft = api_of(lab.engineer), lab.create_draft()
    for route, owner in (
        ("plans", {"project": draft.project_id}),
        ("attachments", {"measurement": draft.pk}),
    ):
        sent = {**owner, "caption": "Вид", "original": ContentFile(encoded(), "a.jpg")}
        made = api.post(f"/api/v1/{route}/", sent, format="multipart").json()
        assert api.get(f"/api/v1/{route}/{made['id']}/original/").getvalue() == encoded()


def test_a_cameras_mistyped_tag_does_not_stop_a_photo(lab):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Phone"
    maker_as_resolution = encoded(exif=exif).replace(b"\x01\x0f\x00\x02", b"\x01\x1a\x00\x02")
    assert maker_as_resolution != encoded(exif=exif)
    (picture,) = lab.attach(lab.create_draft(), maker_as_resolution).pictures
    assert (picture.width, picture.height) == (40, 60)
