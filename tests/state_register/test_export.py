import base64
from datetime import date, timedelta

import pytest
from django.core.files.base import ContentFile

from calculations.bands import RATED_BANDS
from labsite.audit.services import changes_of, save_record
from labsite.methods.evaluation import evaluate
from protocols.services.corrections import withdraw
from tests.calculations.test_power import flat
from tests.factories import NOON, api_of, browser_of, flat_spectrum
from tests.methods.test_airborne import wall_test
from tests.methods.test_impact import MARKUP, field_test, from_spectra
from tests.methods.test_power import unit_test
from tests.methods.test_prediction import simplified
from tests.protocols.test_under_a_request import enter_request
from tests.reading import bytes_of, page_text, pdf_text
from tests.state_register.reporting import (
    INN,
    OGRN,
    PERSONS_INN,
    TRADERS_OGRN,
    complete,
    results,
    root_of,
    texts,
)


def test_a_protocol_goes_out_with_its_printed_figures_and_its_issued_bytes(lab, reporting):
    save_record(
        None, lab.client, {"phone": "+7 (000) 123-45-67, доб. 12", "email": "a@example.org"}
    )
    limit = lab.create_limit(source="СанПиН 1.2.3685-21, табл. 5.35")
    protocol = complete(lab.issue(lab.create_measurement(limits=[limit])))
    element = reporting.exported(protocol)

    assert base64.b64decode(element.findtext("ProtocolScan/Content")) == bytes_of(protocol)
    # Equal readings leave the class's own uncertainty of 0.7 dB, so U = 2 × 0.7.
    assert results(element) == {
        "Эквивалентный уровень звука": "36,4",
        "Максимальный уровень звука": "46,4",
    }
    assert "36,4" in pdf_text(bytes_of(protocol))
    expected = {
        "DocId": [protocol.number],
        "DocCreationDate": [str(protocol.issue_date)],
        "DocStartDate": ["2025-03-10"],
        "ApplicationDate": ["2025-03-03"],
        "UniqueAddressText": ["Улица, 1"],
        "CustomerKindId": ["1"],
        "InnId": [INN],
        "OgrnId": [OGRN],
        "Number": ["80001234567"],
        "EquipmentId": [str(100 + each.pk) for each in (lab.meter, lab.calibrator)],
        "idFullName": [str(100 + each.pk) for each in (lab.engineer, lab.manager)],
        "PostName": ["Инженер", "Начальник"],
        "idRoleName": ["1", "2"],
        "TypeObjectId": ["8"],
        "MeasurementId": ["650", "650"],
        "UniqueMethod": ["ГОСТ 23337-2014"] * 2,
        "AnotherDocName": ["СанПиН"],
        "AnotherDocNumber": ["1.2.3685-21, табл. 5.35"],
    }
    assert {tag: texts(element, tag) for tag in expected} == expected
    assert changes_of(protocol).first().action == "exported"


def test_what_is_missing_is_named_with_links_and_holds_up_the_whole_file(lab, reporting):
    whole = complete(reporting.issue())
    project = save_record(None, lab.create_project(), {"client": lab.create_client("Новый")})
    meter = lab.create_instrument("meter")
    lacking = reporting.issue(lab.create_measurement(project, instruments=[meter, lab.calibrator]))

    refusal = reporting.ask(lacking)
    assert refusal.status_code == 400
    assert set(refusal.json()) == {
        "tax_number",
        "registration_number",
        "requested_on",
        "register_id",
    }
    both = {"protocol": [whole.pk, lacking.pk]}
    assert reporting.api.get("/api/v1/protocols/register/", both).status_code == 400
    page = browser_of(lab.engineer).get("/protocols/register/xml/", both)
    for record in (meter, project, project.client):
        assert f'href="{record.get_absolute_url()}edit/"' in page.text
    assert page.context["ready"] == [whole.pk]
    assert changes_of(whole).first().action != "exported"

    complete(lacking)
    root = root_of(reporting.api.get("/api/v1/protocols/register/", both))
    assert texts(root, "DocId") == [whole.number, lacking.number]
    too_many = reporting.api.get("/api/v1/protocols/register/", {"protocol": range(1, 102)})
    assert "100" in too_many.json()["protocol"][0]


def test_a_protocol_is_refused_if_the_file_would_misstate_it(lab, reporting):
    protocol = complete(reporting.issue())
    project = protocol.measurement.project
    for record, wrong, right in (
        (project, {"requested_on": protocol.issue_date + timedelta(1)}, date(2025, 3, 3)),
        (lab.client, {"tax_number": PERSONS_INN}, INN),
        (lab.client, {"tax_number": "0000001238"}, INN),
        (lab.manager, {"register_id": 100 + lab.engineer.pk}, 7),
    ):
        # Past the checks, since for some hours of the day tomorrow is refused as yet to come.
        type(record).objects.filter(pk=record.pk).update(**wrong)
        assert reporting.ask(protocol).json().keys() == wrong.keys()
        save_record(None, record, dict.fromkeys(wrong, right))

    printed = complete(reporting.issue())
    save_record(None, lab.client, {"tax_number": "0000000018"})
    assert INN in reporting.ask(printed).json()["tax_number"][0]

    protocol.pdf.storage.delete(protocol.pdf.name)
    protocol.pdf.storage.save(protocol.pdf.name, ContentFile(b"%PDF-other"))
    assert list(reporting.ask(protocol).json()) == ["pdf"]
    assert list(reporting.ask(withdraw(lab.manager, protocol, "Ошибка")).json()) == ["status"]
    assert list(reporting.ask(lab.submit()).json()) == ["status"]


def test_each_kind_of_client_and_text_that_xml_cannot_hold(lab, reporting):
    name = "Иванов <b>&amp;</b> ]]>\x0b\x01\ufffe И."
    save_record(None, lab.client, {"name": name})
    project = lab.create_project(address="<!-- Дом\x1b -->")
    protocol = complete(reporting.issue(lab.create_measurement(project)))
    written = "Иванов <b>&amp;</b> ]]> И."
    for kind, inn, ogrn, expected in (
        ("person", "", "", {"CustomerKindId": "4", "FioFl": written}),
        ("foreign", "DE 123", "", {"CustomerKindId": "3", "FullNameDetails": written}),
        (
            "organisation",
            PERSONS_INN,
            TRADERS_OGRN,
            {"CustomerKindId": "2", "InnId": PERSONS_INN, "OgrnId": TRADERS_OGRN, "FioFl": written},
        ),
    ):
        save_record(
            None, lab.client, {"kind": kind, "tax_number": inn, "registration_number": ogrn}
        )
        element = reporting.exported(protocol)
        assert {each.tag: each.text for each in element.find("Customer")} == expected
    assert texts(element, "UniqueAddressText") == ["<!-- Дом -->"]


def test_ids_take_the_place_of_words_once_they_are_entered(lab, reporting):
    reading = {"levels": {"LAeq": 35}, "octaves": flat_spectrum("octave", 28)}
    steady = lab.create_measurement(reading=reading, setup={"character": "steady"})
    protocol = complete(reporting.issue(with_reasons(lab, steady), language="en"))
    band = "Уровень звукового давления в октавной полосе частот, 31,5 Гц"
    assert results(reporting.exported(protocol))[band] == "29,4"

    admin, url = browser_of(lab.admin), "/laboratory/register/ids/?kind={}&key={}".format
    refused = admin.post(url("indicator", "Lp,octave"), {"register_id": 17})
    assert "directory" in refused.context["form"].errors
    admin.post(url("indicator", "Lp,octave"), {"register_id": 17, "directory": "DM-1"})
    admin.post(url("method", "ГОСТ 23337-2014"), {"register_id": 23, "method_kind_id": 5})
    level, octave, *_others = reporting.exported(protocol).iterfind(".//ResearchObjectInfo")
    assert level.findtext("UniqueIndicator") == "Уровень звука"
    written = {each.tag: each.text for each in octave}
    assert written.pop("UniqueMeasurement").startswith("31,5 Гц; Спальня, Точка 1")
    assert written == {
        "IndicatorId": "17",
        "UniqueIndicator": None,
        "Directory": "DM-1",
        "FactValue": "29,4",
        "MeasurementId": "429",
        "DocNameId": "23",
        "DocNameMethodikId": "5",
    }


def with_reasons(lab, measurement):
    reasons = dict.fromkeys(evaluate(measurement).deviation_keys, "Причина названа")
    return lab.change(measurement, reasons=reasons)


LEVEL_60 = dict.fromkeys(RATED_BANDS["third"], 60)


@pytest.mark.parametrize(
    ("make", "kind", "expected"),
    [
        # A flat 60 dB rates 66: the five highest bands exceed the curve by 0, 3, 6, 9 and 12.
        (
            field_test,
            "8",
            {
                "Индекс приведённого уровня ударного шума L′n,w": "66",
                "Приведённый уровень ударного шума L′n, 100 Гц": "≤ 58,7",
            },
        ),
        (wall_test, "8", {"Индекс изоляции воздушного шума R′w": "54"}),
        (
            lambda lab: from_spectra(lab, "bare_floor", {}, levels=LEVEL_60),
            "1",
            {"Индекс приведённого уровня ударного шума Ln,0,w": "66"},
        ),
        (
            lambda lab: from_spectra(
                lab, "floor_covering", {}, bare=LEVEL_60, covered=dict.fromkeys(LEVEL_60, 50)
            ),
            "1",
            {"Индекс снижения уровня ударного шума ΔLw": "10"},
        ),
        (
            lambda lab: unit_test(lab, {"mode_1_power": flat(50)}),
            "1",
            {"Уровень звуковой мощности в октавной полосе частот, 1000 Гц": "50,0"},
        ),
    ],
    ids=["impact", "airborne", "bare floor", "covering", "sound power"],
)
def test_each_method_gives_its_own_indicators(lab, reporting, make, kind, expected):
    element = reporting.exported(complete(reporting.issue(with_reasons(lab, make(lab)))))
    assert {name: results(element).get(name) for name in expected} == expected
    assert texts(element, "TypeObjectId") == [kind]
    assert (texts(element, "FullNameObject") == [MARKUP]) == (kind == "1")


def test_work_at_the_laboratory_needs_the_id_of_its_address(lab, reporting):
    protocol = complete(reporting.issue())
    url = f"/api/v1/projects/{protocol.measurement.project_id}/"
    reporting.api.patch(url, {"in_laboratory": True})
    assert list(reporting.ask(protocol).json()) == ["register_address_id"]
    api_of(lab.admin).patch("/api/v1/laboratory/register/", {"register_address_id": 12})
    element = reporting.exported(protocol)
    assert (texts(element, "AddressID"), element.find("Address")) == (["12"], None)


@pytest.mark.both_databases
def test_the_tests_among_several_parts_are_reported_and_a_prediction_is_not(lab, reporting):
    project = lab.create_project()
    parts = [
        simplified(lab, project),
        lab.create_measurement(project, label="Насос"),
        lab.create_measurement(project, label="Лифт", started_at=NOON + timedelta(days=1)),
    ]
    protocol = complete(reporting.issue(*parts))
    element = reporting.exported(protocol)
    sources = [each.partition(";")[0] for each in texts(element, "UniqueMeasurement")]
    assert sources == ["Насос", "Насос", "Лифт", "Лифт"]
    assert texts(element, "DocValidityDate") == ["2025-03-11"]
    page = browser_of(lab.engineer).get(f"/protocols/{protocol.pk}/register/")
    assert "These parts are not tests" in page_text(page)

    prediction = reporting.issue(simplified(lab))
    others = from_spectra(
        lab, "bare_floor", {"measured_here": False, "data_source": "Отчёт"}, levels=LEVEL_60
    )
    for untested in (prediction, reporting.issue(others)):
        assert "is not a test" in reporting.ask(untested).json()["method"][0]
    due = reporting.api.get("/api/v1/protocols/register/due/").json()["results"]
    assert [each["id"] for each in due] == [protocol.pk]


@pytest.mark.parametrize("of_the_project", [None, date(2025, 3, 3)])
def test_the_file_takes_the_requests_date_as_it_was_printed(lab, reporting, of_the_project):
    project = lab.create_project()
    request = enter_request(project, received_on=date(2025, 3, 5))
    protocol = complete(lab.issue(lab.create_measurement(project)))
    save_record(None, project, {"requested_on": of_the_project})
    save_record(None, request, {"received_on": date(2025, 3, 6)})

    assert texts(reporting.exported(protocol), "ApplicationDate") == ["2025-03-05"]
