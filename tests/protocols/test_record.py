"""The record of readings, and what the laboratory's own form adds to a protocol."""

from io import BytesIO

from pypdf import PdfReader

from labsite.accounts.services import save_client
from labsite.entry.services.readings import save_reading
from labsite.references.services.confirmation import confirm, save_reference
from tests.factories import NOON, api_of, browser_of


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def test_the_record_has_every_reading_and_why_one_was_set_aside(lab):
    measurement = lab.create_measurement(reasons={"readings_set_aside.differ": "Хлопнула дверь"})
    loud = lab.add_reading(
        measurement, start=NOON.replace(minute=20), duration=310, levels={"LAeq": 48, "LAmax": 61}
    )
    save_reading(lab.engineer, loud, {"excluded": True})
    protocol = lab.issue(measurement, "en")
    path = f"/api/v1/protocols/{protocol.pk}/record/"
    (text,) = pages_of(api_of(lab.engineer).get(path).content)
    assert "Точка 1, day № 2 10.03.2025 12:05:00 300 35.0 45.0" in text
    assert "№ 4 10.03.2025 12:20:00 310 48.0 61.0 marked as not used" in text
    assert "Хлопнула дверь" in text
    assert api_of(lab.client_user).get(path).status_code == 403


def test_the_blank_record_has_a_row_for_each_reading_to_be_taken(lab):
    draft = lab.create_draft()
    (text,) = pages_of(browser_of(lab.engineer).get(f"/measurements/{draft.pk}/record/").content)
    assert [f"Точка 1, day № {number}" in text for number in (1, 2, 3, 4)] == [True] * 3 + [False]
    assert "Точка 1, day, Background noise № 1" in text


def test_the_laboratorys_own_method_form_and_statements_are_printed(lab):
    lab.configure(form_code="Ф-07, ред. 3", closing_statements="Хранится пять лет.")
    save_client(
        lab.engineer, lab.client, {"address": "Юридическая, 1", "actual_address": "Складская, 2"}
    )
    profile = lab.create_profile(coverage_factor=1.65)
    profile = save_reference(lab.engineer, profile, {"measurement_method": "МИ Ш.13-2021"})
    measurement = lab.create_measurement(
        profile=confirm(lab.manager, profile), representative="Иванов"
    )
    pages = pages_of(lab.issue(measurement, "en").pdf.read())
    assert all("Ф-07, ред. 3" in page for page in pages)
    text = " ".join(pages)
    for words in (
        "Measured by the method: МИ Ш.13-2021. The results are worked out by formulas (1) and",
        "Coverage factor k: 1.65",
        "Юридическая, 1; actual address: Складская, 2",
        "Present for the client: Иванов",
        "Хранится пять лет.",
    ):
        assert words in text
