"""Under `limits_only` no verdict, excess or shading reaches the client, by any route."""

import re
from io import BytesIO
from zipfile import ZipFile

import lxml.html
import pytest
from django.http import HttpResponse
from django.urls import reverse

from calculations.results import Verdict
from labsite.accounts.mail import outbox
from labsite.accounts.services import save_user
from labsite.audit.services import save_record
from labsite.entry.services.readings import save_reading
from labsite.instruments.models import Instrument
from protocols.models import Protocol
from protocols.models.protocol import LAYOUTS
from protocols.printing.printout import Printout
from protocols.services import links
from protocols.services.corrections import amend
from protocols.services.issuing import issue
from protocols.services.submission import submit_parts
from tests.factories import api_of, browser_of, flat_spectrum
from tests.methods.test_airborne import wall_test
from tests.methods.test_floors import airborne_test_beside, impact_test
from tests.reading import bytes_of, page_text, pdf_text
from tests.routes import all_routes, paths_of

A_VERDICT = re.compile(r"complies|exceed|excess|falls.short|below the req|undetermined", re.I)
_FILTERS_CHOICES = re.compile(r'<select name="verdict".*?</select>', re.S)


def noisy(lab, limit=30):
    """Its 35 dBA is 36.4 with U."""
    return lab.create_measurement(limits=[lab.create_limit(LAeq=limit)])


def issued(lab, parts, conformity="limits_only"):
    protocol = lab.approve(submit_parts(lab.engineer, parts, "en", "full", conformity))
    issue(protocol.pk)
    return Protocol.objects.get(pk=protocol.pk)


def as_read(response):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        return pdf_text(content)
    if content.startswith(b"PK"):
        archive = ZipFile(BytesIO(content))
        return " ".join(as_read(HttpResponse(archive.read(name))) for name in archive.namelist())
    return _FILTERS_CHOICES.sub("", content.decode(errors="replace"))


def routes_that_tell(lab, protocol):
    """Ask for every route as the client, by their token and by a link. Name those that tell."""
    browser, api = browser_of(lab.client_user), api_of(lab.client_user)
    api.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    answers = [
        (name, (api if name.startswith("api:") else browser).get(path))
        for name, pattern in all_routes()
        if not re.search("guide|schema|docs", name)  # these explain verdicts, and give none
        for path in paths_of(name, pattern)
    ]
    token = links.make_link(lab.engineer, protocol).url.split("/")[-2]
    for name in ("link", "link-pdf"):
        answers.append((name, browser_of(None).get(reverse(name, args=[token]))))
    return {name for name, response in answers if A_VERDICT.search(as_read(response))}


def test_no_route_tells_the_client_what_it_would_otherwise(lab):
    withheld = issued(lab, [noisy(lab)])
    assert withheld.verdict == Verdict.EXCEEDS
    assert routes_that_tell(lab, withheld) == set()

    told = issued(lab, [noisy(lab)], "verdict")
    assert routes_that_tell(lab, told) == {
        *("protocols", "protocols-workbook", "protocol", "protocol-pdf", "link-pdf"),
        "protocols-zip",
        *("api:protocol-list", "api:protocol-detail", "api:protocol-pdf"),
    }


def test_no_filter_finds_it_by_its_verdict_but_the_staffs(lab):
    withheld, told = issued(lab, [noisy(lab)]), issued(lab, [noisy(lab)], "verdict")

    def found(user, verdict):
        query = {"verdict": verdict}
        by_api = api_of(user).get("/api/v1/protocols/", query).json()["results"]
        on_page = browser_of(user).get("/protocols/", query).context["page"].rows
        exported = as_read(browser_of(user).get("/protocols/xlsx/", query))
        in_file = [each for each in (told, withheld) if each.sha256 in exported]
        assert [each["id"] for each in by_api] == [each.pk for each in on_page]
        assert in_file == on_page
        return on_page

    for verdict in Verdict:
        assert found(lab.client_user, verdict) == ([told] if verdict == "exceeds" else [])
    assert found(lab.engineer, "exceeds") == [told, withheld]


def test_no_letter_tells_it(lab, settings, mailoutbox):
    settings.EMAIL_URL = "memorymail://"
    save_user(lab.admin, lab.client_user, {"email": "user@example.org"})
    save_record(None, lab.client, {"email": "office@example.org"})
    links.mail_link(lab.engineer, issued(lab, [noisy(lab)]))
    outbox.run_all_due()
    assert [each.to for each in mailoutbox] == [["user@example.org"], ["office@example.org"]]
    assert not any(A_VERDICT.search(each.subject + each.body) for each in mailoutbox)


def test_staff_see_it_and_that_the_client_does_not(lab):
    protocol = submit_parts(lab.engineer, [noisy(lab)], "en", "full", "limits_only")
    browser = browser_of(lab.manager)
    page = browser.get(protocol.get_absolute_url())
    assert "This protocol gives no verdict" in page_text(page)
    outcome = lxml.html.fromstring(page.content).get_element_by_id("outcome")
    assert "Exceeds the limit" in outcome.text_content()
    figures = [cell.text_content() for cell in outcome.iter("td")]
    assert figures == ["35.0 + 1.4 = 36.4", "30", "6.4"]
    for path in ("/", "/protocols/", protocol.measurement.project.get_absolute_url()):
        assert "Exceeds the limit Not given to the client" in page_text(browser.get(path)), path
    assert "Exceeds the limit. Not given to the client" in as_read(browser.get("/protocols/xlsx/"))


def test_the_api_takes_the_choice_and_an_amendment_keeps_it(lab):
    api, measurement = api_of(lab.engineer), noisy(lab)
    asked = {"measurements": [measurement.pk], "language": "en", "layout": "compact"}
    refused = api.post("/api/v1/protocols/", asked | {"conformity": "none"})
    assert (refused.status_code, list(refused.json())) == (400, ["conformity"])
    made = api.post("/api/v1/protocols/", asked | {"conformity": "limits_only"}).json()
    shown = ("layout", "conformity", "verdict")
    assert [made[name] for name in shown] == ["compact", "limits_only", "exceeds"]

    issue(lab.approve(Protocol.objects.get()).pk)
    given = api_of(lab.client_user).get(f"/api/v1/protocols/{made['id']}/").json()
    assert [given[name] for name in shown] == ["compact", "limits_only", ""]

    amend(lab.engineer, Protocol.objects.get(), "Описка")
    assert api.post("/api/v1/protocols/", asked).json()["conformity"] == "limits_only"
    alone = api.post(f"/api/v1/measurements/{noisy(lab).pk}/submit/").json()
    assert [alone[name] for name in shown] == ["full", "verdict", "exceeds"]


@pytest.mark.parametrize("conformity_before", ["verdict", "limits_only"])
def test_an_amendments_list_of_changes_does_not_tell_it(lab, conformity_before):
    measurement = noisy(lab, limit=37)
    old = issued(lab, [measurement], conformity_before)
    amend(lab.engineer, old, "Описка")
    for reading in measurement.readings.all():
        save_reading(lab.engineer, reading, {"levels": {"LAeq": 39, "LAmax": 45}})
    new = issued(lab, [measurement])
    assert (old.verdict, new.verdict) == (Verdict.COMPLIES, Verdict.EXCEEDS)
    changes = [(each.old, each.new) for each in new.facts.amendment.differences]
    assert ("36.4", "40.4") in changes
    assert not A_VERDICT.search(pdf_text(bytes_of(new)))


def steady_noise(lab, fails):
    reading = {"levels": {"LAeq": 37}, "octaves": flat_spectrum("octave", 30)}
    limit = lab.create_limit(LAeq=39 - fails, octaves=flat_spectrum("octave", 32 - fails))
    return [lab.create_measurement(setup={"bands": "octave"}, reading=reading, limits=[limit])]


def floor(lab, fails):
    """Its impact sound rates 66."""
    if not Instrument.objects.filter(kind="loudspeaker"):  # it is chosen only if it is the only one
        lab.create_instrument("loudspeaker")
    impact = impact_test(lab, requirement=lab.create_requirement(minimum=30, maximum=66 - fails))
    airborne = airborne_test_beside(lab, impact)
    return [impact, lab.change(airborne, setup=airborne.setup | {"area": 10})]


JOBS = {
    "fluctuating": lambda lab, fails: [noisy(lab, limit=37 - fails)],
    "steady": steady_noise,
    "wall": lambda lab, fails: [wall_test(lab, minimum=54 + fails, requirement_source="Задание")],
    "floor": floor,
}


def without_figures(protocol, layout):
    """Its words and its markup, such as a shaded cell's class."""
    html = Printout(protocol.facts.model_copy(update={"layout": layout})).html()
    return re.sub(r"[\d.]+", "0", html).splitlines()


@pytest.mark.parametrize("job", JOBS)
def test_a_failing_protocol_differs_from_a_passing_one_only_in_its_figures(lab, job):
    passing, failing = (
        submit_parts(lab.engineer, JOBS[job](lab, fails), "en", "full", "limits_only")
        for fails in (False, True)
    )
    assert passing.verdict == Verdict.COMPLIES
    assert failing.verdict in (Verdict.EXCEEDS, Verdict.FALLS_SHORT)
    for layout in LAYOUTS:
        assert without_figures(failing, layout) == without_figures(passing, layout), layout
