import pytest

from labsite.accounts.series import save_series
from labsite.audit.integrity import records_unlike_their_log
from labsite.core.errors import Conflict
from protocols.models import Protocol
from protocols.services.issuing import issue
from protocols.services.submission import submit_parts
from tests.accounts.test_series import create_series, set_clock
from tests.factories import PASSWORD, api_of, browser_of
from tests.protocols.own_forms import create_form
from tests.protocols.test_approval import all_at_once
from tests.reading import page_text

pytestmark = pytest.mark.both_databases


def submit_in(lab, series=None, **project):
    measurement = lab.create_measurement(lab.create_project(**project))
    return submit_parts(
        lab.engineer, [measurement], form=series and create_form(lab, series=series)
    )


def numbers(lab, *series):
    return [lab.approve(submit_in(lab, each)).number for each in series]


@pytest.mark.usefixtures("committed")
def test_simultaneous_approvals_leave_no_gap_or_double_in_any_series(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 6, 1)
    series = [None, create_series(lab), create_series(lab, "И-{nn}", skip_to_number=7)]
    protocols = [submit_in(lab, each) for each in series * 5]
    approved = all_at_once([lambda each=each: lab.approve(each) for each in protocols])
    assert [sorted(each.number for each in approved[first::3]) for first in range(3)] == [
        ["1/2026", "2/2026", "3/2026", "4/2026", "5/2026"],
        ["Ш-1/2026", "Ш-2/2026", "Ш-3/2026", "Ш-4/2026", "Ш-5/2026"],
        ["И-07", "И-08", "И-09", "И-10", "И-11"],
    ]
    assert list(records_unlike_their_log()) == []


def test_a_skip_set_in_december_does_not_reach_january(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 12, 25)
    lab.configure(skip_to_number=118)
    set_clock(monkeypatch, 2026, 12, 31, 21)  # midnight in Moscow
    assert numbers(lab, None) == ["1/2027"]


def test_a_skip_holds_for_its_own_series(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 12, 25)
    lab.configure(skip_to_number=118)
    series = create_series(lab)
    assert numbers(lab, series, None) == ["Ш-1/2026", "118/2026"]
    save_series(lab.admin, series, {"skip_to_number": 40})
    assert numbers(lab, None, series) == ["119/2026", "Ш-40/2026"]


def test_a_series_with_no_year_runs_on_and_so_does_its_skip(lab, monkeypatch):
    set_clock(monkeypatch, 2025, 12, 25)
    lab.configure(number_pattern="{n}-{month}")
    given = numbers(lab, None)
    set_clock(monkeypatch, 2026, 1, 12)
    given += numbers(lab, None)
    lab.configure(skip_to_number=50)
    set_clock(monkeypatch, 2027, 2, 1)
    assert given + numbers(lab, None) == ["1-12", "2-01", "50-02"]


def test_the_requests_number_goes_into_the_number_and_safely_into_the_files_name(lab):
    lab.configure(number_pattern="{request}/{n}")
    project = lab.create_project(request_reference=' A  7/"b" ')
    protocol = lab.issue(lab.create_measurement(project))
    assert protocol.number == 'A 7/"b"/1'
    download = browser_of(lab.manager).get(f"/protocols/{protocol.pk}/pdf/")
    assert download["Content-Disposition"].endswith('filename="protocol-A-7--b--1.pdf"')


@pytest.mark.parametrize(
    ("request_reference", "said"), [("", "is empty"), ("7" * 79, "Most characters allowed: 78.")]
)
def test_a_request_that_cannot_go_into_the_number_is_named_before_approval(
    lab, request_reference, said
):
    lab.configure(number_pattern="{request}/{n}")
    protocol = submit_in(lab, request_reference=request_reference)
    page = browser_of(lab.manager).get(protocol.get_absolute_url())
    assert said in page_text(page)
    assert 'id="approval"' not in page.content.decode()
    route = f"/api/v1/protocols/{protocol.pk}/approve/"
    assert api_of(lab.manager).post(route, {"password": PASSWORD}).status_code == 409
    assert len(lab.approve(submit_in(lab, request_reference="7" * 78)).number) == 80


def test_a_number_that_an_earlier_pattern_gave_is_explained_and_a_skip_mends_it(lab):
    lab.configure(number_pattern="Ш-{n}")
    assert numbers(lab, None) == ["Ш-1"]
    lab.configure(number_pattern="{n}/{year}")
    series = create_series(lab, "Ш-{n}")
    protocol = submit_in(lab, series)
    page = page_text(browser_of(lab.manager).get(protocol.get_absolute_url()))
    assert "“Шум” is Ш-1, which another protocol has" in page
    with pytest.raises(Conflict, match="Ш-1"):
        lab.approve(protocol)
    save_series(lab.admin, series, {"skip_to_number": 2})
    assert lab.approve(protocol).number == "Ш-2"


def test_each_series_has_its_own_stored_files(lab, monkeypatch):
    monkeypatch.setattr("protocols.services.issuing.sealed_pdf", lambda *args: b"%PDF-")
    series = create_series(lab)
    for each in (None, series):
        issue(lab.approve(submit_in(lab, each)).pk)
    stems = [each.pdf.name.split("/")[-1][:-13] for each in Protocol.objects.order_by("id")]
    assert stems == ["00001", f"series{series.pk}-00001"]


def test_the_engineer_is_told_of_a_missing_request_before_submitting(lab):
    create_form(lab, default=True, series=create_series(lab, "{request}-{n}"))
    review = browser_of(lab.engineer).get(f"{lab.create_measurement().get_absolute_url()}review/")
    assert "“Request or contract” is empty" in page_text(review)


def test_staff_can_list_one_series_once_there_are_several(lab):
    browser, main = browser_of(lab.manager), lab.approve()
    assert "series" not in browser.get("/protocols/").context["filters"].filters
    series = create_series(lab)
    other, _waiting = lab.approve(submit_in(lab, series)), lab.submit()
    for asked, protocol in (("main", main), (series.pk, other)):
        assert browser.get("/protocols/", {"series": asked}).context["page"].rows == [protocol]
