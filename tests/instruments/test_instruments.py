import io
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from tests.factories import browser_of
from tests.reading import page_text

TERM = {"valid_from": date(2025, 1, 1), "valid_to": date(2025, 12, 31)}


def png():
    content = io.BytesIO()
    Image.new("RGB", (40, 20), "navy").save(content, "PNG")
    return content.getvalue()


def test_a_meter_needs_its_class(lab):
    with pytest.raises(ValidationError, match="accuracy_class"):
        lab.create_instrument("meter", accuracy_class=None)


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"valid_to": None}, "valid_to"),
        ({"valid_to": date(2024, 1, 1)}, "valid_to"),
        ({"register_url": "javascript:alert(1)"}, "register_url"),
        ({"scan": SimpleUploadedFile("scan.pdf", b"<script>")}, "scan"),
        ({"scan": SimpleUploadedFile("scan.html", png())}, "scan"),
        ({"scan": SimpleUploadedFile("scan.png", png()[:60])}, "scan"),
        ({"scan": SimpleUploadedFile("scan.pdf", b"%PDF-" + bytes(20 * 1024 * 1024))}, "scan"),
    ],
)
def test_a_bad_certificate_names_its_field(lab, values, field):
    with pytest.raises(ValidationError) as refusal:
        lab.create_certificate(lab.meter, **TERM | values)
    assert list(refusal.value.message_dict) == [field]


def test_a_scan_survives_an_edit_and_is_served_as_a_download(lab):
    scan = SimpleUploadedFile("Скан.PNG", png())
    certificate = lab.create_certificate(lab.meter, scan=scan, **TERM)
    browser = browser_of(lab.engineer)
    edit = {"number": 'С/1 "x"', "issuer": "ЦСМ", "passed": "on", **TERM}
    assert browser.post(f"/calibrations/{certificate.pk}/edit/", edit).status_code == 302
    response = browser.get(f"/calibrations/{certificate.pk}/scan/")
    assert response.getvalue() == png()
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''%D0%A1-1--x-.png"


def test_the_list_says_which_instruments_are_verified_today(lab):
    today = timezone.localdate()
    until = today + timedelta(days=30)
    lab.create_instrument("meter", valid=(today - timedelta(days=5), until), model="А")
    lab.create_instrument("meter", valid=(date(2020, 1, 1), date(2020, 12, 31)), model="Б")
    text = page_text(browser_of(lab.engineer).get("/instruments/"))
    assert (
        text.index(f"Verified until {until:%d.%m.%Y}") < text.index("Б №") < text.index("No valid")
    )
