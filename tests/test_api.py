import hashlib

import pytest
from django.core.management import call_command

from protocols.tasks import renders
from tests.calculations.noise_documents import noise
from tests.factories import PASSWORD, ROOM, api_of
from tests.routes import all_routes

pytestmark = pytest.mark.both_databases


def created(api, route, **values):
    response = api.post(f"/api/v1/{route}/", values)
    assert response.status_code == 201, response.json()
    return response.json()["id"]


def test_the_whole_job_through_the_api(lab):
    engineer, manager, admin = (api_of(user) for user in (lab.engineer, lab.manager, lab.admin))
    instruments = [
        created(
            engineer, "instruments", kind=kind, maker="З", model=kind, serial="1", accuracy_class=1
        )
        for kind in ("meter", "calibrator")
    ]
    term = {"number": "1", "issuer": "ЦСМ", "valid_from": "2025-01-01", "valid_to": "2025-12-31"}
    for instrument in instruments:
        created(engineer, "calibrations", instrument=instrument, **term)
    client = created(engineer, "clients", name="Заказчик")
    project = created(
        engineer, "projects", client=client, name="Дом", address="Улица", purpose="Цель"
    )
    point = created(engineer, "points", project=project, name="Т1", **ROOM)
    limit = created(engineer, "limits", source="Нормы", place="Комнаты", LAeq=40)
    assert manager.post(f"/api/v1/limits/{limit}/confirm/").json()["confirmed_by"] == lab.manager.pk
    measurement = created(
        engineer,
        "measurements",
        **{"project": project, "method": "noise", "setup": {"character": "fluctuating"}},
        **{"staff": [lab.engineer.pk], "instruments": instruments, "points": [point]},
        **{"limits": [limit], "calibration_before": 94, "calibration_after": "94,1"},
        **{"started_at": "2025-03-10T12:00+03:00", "sources": "Насос"},
    )
    place = {"measurement": measurement, "point": point, "period": "day", "duration": 300}
    for minute in (10, 20):
        start = f"2025-03-10T12:{minute}+03:00"
        created(engineer, "readings", **place, start=start, levels={"LAeq": 35, "LAmax": 45})

    route = f"/api/v1/measurements/{measurement}"
    live = engineer.get(f"{route}/result/").json()
    assert live["result"]["points"][0]["periods"][0]["quantities"]["LAeq"]["rating"] == 36.4
    assert (live["can_be_submitted"], live["missing_reasons"]) == (False, ["too_few_readings"])
    assert engineer.post("/api/v1/calculate/", live["document"]).json() == live["result"]
    assert list(engineer.post(f"{route}/submit/").json()) == ["reasons.too_few_readings"]
    engineer.patch(f"{route}/", {"reasons": {"too_few_readings": "Насос встал"}})
    assert engineer.get(f"{route}/preview/").content.startswith(b"%PDF-")

    first = created(engineer, f"measurements/{measurement}/submit")
    returned = manager.post(f"/api/v1/protocols/{first}/return/", {"reason": "Ещё раз"})
    assert returned.json()["status"] == "returned"
    route = f"/api/v1/protocols/{created(engineer, f'measurements/{measurement}/submit')}"
    assert list(manager.post(f"{route}/approve/", {"password": "wrong"}).json()) == ["password"]
    assert manager.post(f"{route}/approve/", {"password": PASSWORD}).json()["status"] == "approved"
    assert manager.get(f"{route}/pdf/").status_code == 404
    renders.run_all_due()

    user = created(admin, "users", username="guest", full_name="Гость", client=client)
    guest = api_of(type(lab.admin).objects.get(pk=user))
    page = guest.get("/api/v1/protocols/").json()
    (protocol,) = page.pop("results")
    assert page == {"next": None}
    assert {"id", "number", "status", "method", "sha256", "verification_url"} <= protocol.keys()
    pdf = guest.get(f"{route}/pdf/", headers={"Accept": "application/pdf"}).getvalue()
    assert hashlib.sha256(pdf).hexdigest() == protocol["sha256"]


def test_calculate_names_the_bad_field(lab):
    response = api_of(lab.engineer).post("/api/v1/calculate/", noise(readings=[{"LAeq": 900}]))
    assert (response.status_code, list(response.json())) == (400, ["readings/0/LAeq"])


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"levels": {"LAeq": 900}}, "levels.LAeq"),
        ({"levels": {"LAeq": "nan"}}, "levels"),
        ({"levels": {"LCpeak": 90}}, "levels.LCpeak"),
        ({"octaves": {"50": 40}}, "octaves.50"),
        ({"duration": "inf"}, "duration"),
        ({"start": "2025-03-10T12:00"}, "start"),
        ({"role": "guess"}, "role"),
        ({"period": "night"}, "point"),
        ({"position": 1}, "non_field_errors"),
        ({"LAeq": 40}, "LAeq"),
    ],
)
def test_a_bad_reading_names_its_field(lab, values, field):
    measurement = lab.create_measurement()
    place = {"measurement": measurement.pk, "point": measurement.points.get().pk, "period": "day"}
    response = api_of(lab.engineer).post("/api/v1/readings/", place | values)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert measurement.readings.count() == 3


def test_a_confirmation_and_a_lock_cannot_be_set_directly(lab):
    api, limit, draft = api_of(lab.engineer), lab.create_limit(confirmed=False), lab.create_draft()
    forged = {"confirmed_by": lab.manager.pk, "confirmed_at": "2025-01-01T00:00Z"}
    assert api.patch(f"/api/v1/limits/{limit.pk}/", forged).json()["confirmed_at"] is None
    assert (
        api.patch(f"/api/v1/measurements/{draft.pk}/", {"locked": True}).json()["locked"] is False
    )


def test_patch_changes_only_the_keys_that_it_gives(lab):
    api, measurement = api_of(lab.engineer), lab.create_measurement()
    setup = api.patch(f"/api/v1/measurements/{measurement.pk}/", {"setup": {"tonal": True}}).json()[
        "setup"
    ]
    assert (setup["tonal"], setup["character"]) == (True, "fluctuating")
    route = f"/api/v1/readings/{measurement.readings.first().pk}/"
    levels = api.patch(route, {"levels": {"LAImax": 50, "LAmax": None}}).json()["levels"]
    assert levels == {"LAeq": 35, "LAImax": 50}


def test_requests_that_make_no_sense_are_refused_not_crashed_on(lab):
    api = api_of(lab.engineer)
    assert api.get("/api/v1/projects/", {"client": "9" * 31}).status_code == 400
    assert api.get("/api/v1/projects/", {"cursor": "cD14"}).status_code == 404
    for body in ("[" * 5000, '{"kind": "\\ud800"}'):
        assert (
            api.post("/api/v1/clients/", body, content_type="application/json").status_code == 400
        )


def test_delete_archives_and_the_history_shows_it(lab):
    api, route = api_of(lab.engineer), f"/api/v1/clients/{lab.client.pk}/"
    assert api.delete(route).status_code == 204
    assert api.get("/api/v1/clients/").json()["results"] == []
    assert api.get(route).json()["archived"] is True
    assert api.get(f"{route}history/").json()["results"][0]["values"] == {"archived": [False, True]}


def test_next_leads_through_the_whole_list(lab):
    api, ids = api_of(lab.engineer), []
    url = "/api/v1/limits/?page_size=3"
    while url:
        page = api.get(url).json()
        ids, url = ids + [limit["id"] for limit in page["results"]], page["next"]
    assert len(ids) == len(set(ids)) == 8


def test_a_wrong_token_is_unauthorised(lab):
    headers = {"Authorization": "Token 0123"}
    assert api_of(None).get("/api/v1/protocols/", headers=headers).status_code == 401


def test_the_schema_is_valid_and_has_every_route(lab, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    schema = api_of(lab.engineer).get("/api/v1/schema/?format=json").json()
    documented = [name for name, _pattern in all_routes() if name.startswith("api:")]
    assert len(schema["paths"]) == len(documented) - len(["schema", "docs"])
    assert "calc.NoiseDocument" in schema["components"]["schemas"]
