from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from labsite.accreditation.models import Authorisation
from labsite.accreditation.services import save_authorisation
from labsite.audit.integrity import records_unlike_their_log
from labsite.methods.evaluation import evaluate
from protocols.services.rechecking import recheck
from protocols.services.sign_off import Outdated
from protocols.services.submission import Unready, submit_parts
from tests.accounts.test_series import set_clock
from tests.accreditation.entering import authorise
from tests.factories import NOON, PASSWORD, api_of, browser_of, codes_of
from tests.protocols.test_the_past import JOBS
from tests.reading import page_text

DAY = NOON.date()
EVE, MORROW = DAY - timedelta(days=1), DAY + timedelta(days=1)


@pytest.mark.parametrize(
    ("values", "is_blocked"),
    [
        ({}, False),
        ({"valid_from": DAY, "valid_to": DAY}, False),
        ({"valid_to": EVE}, True),
        ({"valid_from": MORROW}, True),
        ({"method": "sound_power"}, True),
        ({"archived": True}, True),
    ],
)
def test_a_visit_needs_an_authorisation_for_its_day_and_method(lab, values, is_blocked):
    measurement = lab.create_measurement()
    assert "not_authorised" not in codes_of(measurement)
    authorise(lab, lab.manager, "approve")
    authorise(lab, lab.engineer, **values)
    assert ("not_authorised" in codes_of(measurement)) == is_blocked


def test_one_authorised_person_is_enough_and_leave_to_approve_is_not_leave_to_measure(lab):
    measurement = lab.create_measurement(staff=[lab.engineer, lab.manager])
    authorise(lab, lab.manager, "approve")
    with pytest.raises(Unready, match=r"10\.03\.2025"):
        lab.submit(measurement)
    authorise(lab, lab.manager)
    assert lab.submit(measurement).status == "submitted"


def test_a_visit_past_midnight_needs_both_days(lab):
    late = NOON.replace(hour=23)
    draft = lab.create_draft(started_at=late, ended_at=late + timedelta(hours=2))
    authorise(lab, lab.engineer, valid_to=DAY)
    (found,) = (each for each in evaluate(draft).blocks if each.code == "not_authorised")
    assert found.values["date"] == "2025-03-11"


def test_nobody_measures_a_prediction(lab):
    authorise(lab, lab.manager, "approve")
    assert "not_authorised" not in codes_of(JOBS["impact_prediction_simplified"](lab))


def test_a_manager_needs_one_for_the_day_of_approval_and_is_told_so(lab, monkeypatch):
    authorise(lab, lab.engineer)
    own = authorise(lab, lab.manager, "approve", valid_to=date(2026, 5, 31))
    protocol, said = lab.submit(), "no authorisation in force today to approve: Noise measurement"
    set_clock(monkeypatch, 2026, 5, 31, 21)  # 1 June in Moscow
    browser, route = browser_of(lab.manager), f"/api/v1/protocols/{protocol.pk}/approve/"
    assert said in page_text(browser.get("/"))
    assert said in page_text(browser.get(protocol.get_absolute_url()))
    assert api_of(lab.manager).post(route, {"password": PASSWORD}).status_code == 403
    save_authorisation(lab.manager, own, {"valid_to": date(2026, 6, 1)})
    assert said not in page_text(browser.get("/"))
    assert lab.approve(protocol).number == "1/2026"


def test_a_manager_needs_one_for_every_method_of_the_protocol(lab):
    power = JOBS["sound_power"](lab)
    lab.change(power, reasons=dict.fromkeys(evaluate(power).deviation_keys, "Так вышло"))
    lab.create_point(power.project)
    protocol = submit_parts(lab.engineer, [lab.create_measurement(power.project), power])
    for method in ("noise", "sound_power"):
        authorise(lab, lab.engineer, method=method)
    authorise(lab, lab.manager, "approve")
    with pytest.raises(PermissionDenied):
        lab.approve(protocol)
    authorise(lab, lab.manager, "approve", "sound_power")
    assert lab.approve(protocol).status == "approved"


def test_later_authorisations_hold_up_a_waiting_protocol_and_leave_an_approved_one_alone(lab):
    approved, waiting = lab.approve(), lab.submit()
    authorise(lab, lab.manager, "approve")
    assert recheck(approved).stands
    assert "not_authorised" not in codes_of(approved.parts_in_order()[0])
    with pytest.raises(Outdated, match=r"10\.03\.2025"):
        lab.approve(waiting)
    page = page_text(browser_of(lab.manager).get(waiting.get_absolute_url()))
    assert "can be approved once the missing authorisation is entered" in page
    assert "can only be returned" not in page
    authorise(lab, lab.engineer)
    assert lab.approve(waiting).sequence == 2


def test_only_managers_keep_them_and_only_for_those_with_the_role(lab):
    values = {"user": lab.engineer, "may": "measure", "method": "noise"}
    with pytest.raises(PermissionDenied):
        save_authorisation(lab.engineer, Authorisation(), values)
    with pytest.raises(ValidationError, match="'may'"):
        authorise(lab, lab.engineer, "approve")
    with pytest.raises(ValidationError, match="'user'"):
        authorise(lab, lab.client_user)
    with pytest.raises(ValidationError, match="'valid_to'"):
        authorise(lab, lab.engineer, valid_from=DAY, valid_to=EVE)
    assert not Authorisation.objects.exists()


def test_the_api_keeps_and_logs_them(lab):
    api, values = api_of(lab.manager), {"user": lab.engineer.pk, "method": "noise"}
    made = api.post("/api/v1/authorisations/", values | {"may": "measure"}).json()
    route = f"/api/v1/authorisations/{made['id']}/"
    assert (made["valid_from"], made["valid_to"]) == (None, None)
    assert api.patch(route, {"valid_to": "2025-03-09"}).status_code == 200
    latest = api_of(lab.engineer).get(f"{route}history/").json()["results"][0]
    assert (latest["actor"], latest["values"]) == ("manager", {"valid_to": [None, "2025-03-09"]})
    assert list(records_unlike_their_log()) == []


def test_adding_another_keeps_the_person_and_the_dates(lab):
    typed = {"user": lab.engineer.pk, "may": "measure", "valid_from": "2025-01-09"}
    more = {"method": "noise", "again": ""}
    form = browser_of(lab.manager).post("/authorisations/new/", typed | more, follow=True)
    offered = {name: form.context["form"][name].value() for name in typed}
    assert offered == typed | {"user": str(lab.engineer.pk)}
    listed = page_text(browser_of(lab.engineer).get("/authorisations/"))
    assert f"{lab.engineer} Measure Noise measurement from 09.01.2025" in listed
