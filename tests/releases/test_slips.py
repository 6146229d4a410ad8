"""`slips/1.0.0.zip` is a made-up laboratory in which release 1.0.0 issued all these as complying.

Never remake it. Its key protects nothing. The limits are LAeq 40 and LAmax 55 unless stated.
"""

import json
import shutil
from pathlib import Path

import pytest

from calculations.earlier_releases import result_in_release
from protocols.checking.figures import changed_figures
from protocols.sealing.verification import is_as_its_release_gave, open_sealed, wrong_results
from tests.services.processes import Installation

SOUND = 1  # LAeq 35
EVENTS = 2  # 600 s with LAE 78 four times, a background of 53 and a limit of 55
MILLISECONDS = 3  # LAeq 52 in an unfurnished room with T = 800
UNJUDGED_NIGHT = 4  # 35 by day and 48 by night, with a day limit only
SET_ASIDE = 5  # three readings of 35 kept, and three of 48 set aside
NOT_STEADY = 6  # declared steady, with LAeq 36 and a stored LAmax of 68
WAITING_SOUND, WAITING_EVENTS = 7, 8  # as the first two, but only submitted
WRONG = [EVENTS, MILLISECONDS, UNJUDGED_NIGHT, SET_ASIDE, NOT_STEADY]

PRELUDE = """
import json
from datetime import date
from django.conf import settings
from labsite.accounts.models import User
from protocols.models import Protocol, Recheck
from protocols.services import corrections, rechecking
from tests.factories import *
from tests.reading import page_text

settings.ALLOWED_HOSTS.append("testserver")
manager = User.objects.get(username="manager")
browser = browser_of(manager)
"""


@pytest.fixture(scope="module")
def restored_folder(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("slips"))
    installation.run("restore", Path(__file__).parent / "slips" / "1.0.0.zip")
    return installation.folder


@pytest.fixture
def upgraded(restored_folder, tmp_path):
    return Installation(shutil.copytree(restored_folder, tmp_path, dirs_exist_ok=True))


def answer_of(installation, code):
    return json.loads(installation.script(PRELUDE + code))


def listed_by(installation):
    finished = installation.run("recheck", check=False)
    assert (finished.returncode, "Traceback" in finished.stderr) == (1, False)
    entries = f"\n{finished.stdout}".split("\nProtocol № ")[1:]
    return {int(entry.split("/")[0]): entry for entry in entries}


def test_recheck_lists_each_slip_and_blames_no_later_edit(upgraded):
    listed = listed_by(upgraded)
    assert list(listed) == WRONG
    assert "Complies → Exceeds the limit" in listed[EVENTS]
    assert "54.6 → 57.6" in listed[EVENTS]  # 84.0 − 27.8 + U 1.4, with K1 −3 and without
    assert "Stops submission" in listed[MILLISECONDS]
    assert "Complies → Undetermined" in listed[UNJUDGED_NIGHT]
    assert "Deviation" in listed[SET_ASIDE]
    assert "68" in listed[NOT_STEADY]

    upgraded.script(
        PRELUDE
        + """
for limit in Limit.objects.all():
    save_reference(manager, limit, {"LAeq": 30, "octaves": {"500": 20}, "archived": True})
for point in Point.objects.all():
    save_point(manager, point, {"name": "Другая", "furnished": not point.furnished})
for instrument in Instrument.objects.all():
    save_instrument(manager, instrument, {"accuracy_class": 2})
    failure = {"number": "1", "issuer": "ЦСМ", "passed": False, "valid_from": date(2025, 2, 1)}
    save_calibration(manager, Calibration(instrument=instrument), failure)
save_project(manager, Project.objects.get(pk=1), {"time_zone": "Asia/Omsk"})
"""
    )
    assert listed_by(upgraded) == listed
    assert "All is intact" in upgraded.run("check_integrity").stdout


def test_a_manager_is_led_from_the_home_page_to_each_amendment(upgraded):
    before, first, progress, page, after, left = answer_of(
        upgraded,
        f"""
from protocols.views import rechecking as view
home = lambda: page_text(browser.get("/"))
seen = [home()]
view._SECONDS_A_REQUEST = 0
seen.append(page_text(browser.get("/protocols/recheck/")))
more = lambda: browser.get("/protocols/recheck/", headers={{"HX-Request": "true"}})
seen.append([more().get("HX-Refresh") for _request in range(5)])
seen += [page_text(browser.get("/protocols/recheck/")), home()]

events = Protocol.objects.get(pk={EVENTS})
corrections.cancel_amendment(manager, corrections.amend(manager, events, "По ошибке"))
corrections.withdraw(manager, Protocol.objects.get(pk={MILLISECONDS}), "Ошибка в единицах")
opened = corrections.amend(manager, Protocol.objects.get(pk={SET_ASIDE}), "Учесть замеры")
save_reading(manager, opened.measurement.readings.last(), {{"excluded": False}})
rechecking.recheck_all()
print(json.dumps([*seen, sorted(rechecking.affected().values_list("pk", flat=True))]))
""",
    )
    assert "Recheck the protocols that were issued before" in before
    assert "rechecked: 1 of 6" in first
    assert progress == [None, None, None, None, "true"]
    assert "rechecked: 6 of 6. Need a decision: 5" in page
    assert "Verdict Complies Exceeds the limit" in page
    assert "would change or stop: 5" in after
    assert left == [EVENTS, UNJUDGED_NIGHT, SET_ASIDE, NOT_STEADY]


def test_what_was_waiting_is_approved_only_if_its_results_stand(upgraded):
    sound, events = answer_of(
        upgraded,
        f"""
api = api_of(manager)
approve = lambda pk: api.post(f"/api/v1/protocols/{{pk}}/approve/", {{"password": PASSWORD}})
print(json.dumps([approve(pk).json() for pk in ({WAITING_SOUND}, {WAITING_EVENTS})]))
""",
    )
    assert sound["number"]
    assert "54,6 → 57,6" in events["detail"]


def test_verify_tells_a_corrected_protocol_from_an_altered_one(upgraded):
    files = {}
    for file in upgraded.folder.glob("files/protocols/*/*.pdf"):
        facts = open_sealed(file.read_bytes()).facts
        files[int(facts.approval.number.split("/")[0])] = file, facts
        assert changed_figures(facts.result, result_in_release("1.0.0", facts.document)) == []
    assert "every result follows" in upgraded.run("verify", files[SOUND][0]).stdout
    for number in (EVENTS, MILLISECONDS, UNJUDGED_NIGHT):
        finished = upgraded.run("verify", files[number][0], check=False)
        assert finished.returncode == 1
        assert "genuine, but this release corrects its calculation" in finished.stderr
        assert "altered" not in finished.stderr

    facts = files[EVENTS][1]
    forged = json.loads(json.dumps(facts.result).replace("54.6", "52.6"))
    altered = facts.model_copy(update={"result": forged})
    assert wrong_results(altered)
    assert not is_as_its_release_gave(altered)
    assert not is_as_its_release_gave(facts.model_copy(update={"software_version": "1.1.0"}))


def test_no_later_choice_of_limits_or_rooms_clears_a_slip(upgraded):
    listed = listed_by(upgraded)
    upgraded.script(
        PRELUDE
        + """
limit = Limit.objects.filter(setting="indoors", period="night").first()
for project in Project.objects.all():
    point = save_point(manager, Point(project=project), {"name": "Новая", **ROOM})
    save_point(manager, point, {"limits": [limit]})
for point in Point.objects.filter(location="room"):
    save_point(manager, point, {"limits": [limit], "room": "Другая", "furnished": True})
Recheck.objects.all().delete()
"""
    )
    assert listed_by(upgraded) == listed


def test_rows_that_an_amendment_has_edited_are_only_partly_rechecked(upgraded):
    edit = """
opened = corrections.amend(manager, Protocol.objects.get(pk=%s), "Учесть замеры")
save_reading(manager, opened.measurement.readings.last(), {"excluded": %s})
"""
    upgraded.script(PRELUDE + edit % (SET_ASIDE, False))  # before any recheck has seen its slip
    first = upgraded.run("recheck", check=False).stdout
    assert f"Partly rechecked, with no fault found: {SET_ASIDE}/" in first

    upgraded.script(PRELUDE + edit % (NOT_STEADY, True))
    assert "Partly rechecked" in listed_by(upgraded)[NOT_STEADY]
    page, affected = answer_of(
        upgraded,
        f"""
page = page_text(browser.get("/protocols/recheck/"))
protocol = Protocol.objects.get(pk={SET_ASIDE})
save_reading(manager, protocol.measurement.readings.last(), {{"excluded": True}})
corrections.cancel_amendment(manager, protocol)
print(json.dumps([page, sorted(rechecking.affected().values_list("pk", flat=True))]))
""",
    )
    assert "They show no fault, but a fuller recheck found one earlier" in page
    assert f"could be checked. Those show no fault. № {SET_ASIDE}/" in page
    assert affected == WRONG


def test_a_manager_marks_a_listed_protocol_as_standing_and_can_take_that_back(upgraded):
    listed_by(upgraded)
    wordless, marked, again, sound, own, after_others, undone = answer_of(
        upgraded,
        f"""
def mark(pk, reason):
    return page_text(browser.post(f"/protocols/{{pk}}/stands/", {{"reason": reason}}, follow=True))

seen = [mark({EVENTS}, "…")]
seen += [mark(pk, "Превышение не подтвердилось") for pk in ({EVENTS}, {EVENTS}, {SOUND})]
seen.append(page_text(browser.get("/protocols/{EVENTS}/")))
Recheck.objects.filter(pk={EVENTS}).update(faults="others")
seen.append(rechecking.affected().count())
rechecking.recheck_all()
seen.append(page_text(browser.post("/protocols/{EVENTS}/stands/undo/", follow=True)))
for pk in {WRONG}:
    mark(pk, "Вывод не меняется")
print(json.dumps(seen))
""",
    )
    assert "Give the reason" in wordless
    assert "Need a decision: 4" in marked
    assert all("no longer needs a decision" in each for each in (again, sound))
    assert own.count("Превышение не подтвердилось") == 2  # in the notice, and in the log
    assert after_others == len(WRONG)
    assert "Need a decision: 5" in undone
    assert "None needs a decision" in upgraded.run("recheck").stdout
    assert "All is intact" in upgraded.run("check_integrity").stdout
