from datetime import date

import pytest
from django.core.exceptions import ValidationError

from labsite.accounts.models import Laboratory
from labsite.accounts.number_pattern import Count, count_in, number_key
from labsite.audit.integrity import broken_links, records_unlike_their_log
from protocols.external.services import save_external, withdraw
from protocols.models import ExternalProtocol
from protocols.services.numbering import NextNumber, holders_of
from tests.accounts.test_series import create_series, set_clock
from tests.external.entering import enter_external
from tests.protocols.test_approval import all_at_once
from tests.protocols.test_under_a_request import enter_request

LAST_YEAR = date(2025, 12, 30)


@pytest.fixture
def enter(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 6, 1)
    return lambda number="", **values: enter_external(lab, None, number=number, **values)


@pytest.mark.parametrize(
    ("pattern", "typed", "count"),
    [
        ("{n}/{year}", "№ 017 / 2026", Count(17, 2026)),
        ("Ш-{yy}-{nnn}", "ш–26–17", Count(17, 2026)),
        ("ВК-{n}", "bk-5", Count(5, None)),
        ("{yy}{mm}{nnn}", "26031204", Count(1204, 2026)),
        ("{n}{year}", "172026", Count(17, 2026)),
        ("{request}/{n}", "З-5/2026/3", Count(3, None)),
        ("{n}.{year}", "17-2026", None),
        ("{n}/{year}", "17/2026-В", None),
        ("{n}/{year}", "12345678901/2026", None),
    ],
)
def test_a_typed_number_is_read_back(pattern, typed, count):
    assert count_in(pattern, typed) == count


def test_only_leading_zeros_are_passed_over():
    assert number_key("007/2006") == number_key("7/2006") != number_key("70/2006")
    assert number_key("7/2006") != number_key("7/206")


@pytest.mark.both_databases
@pytest.mark.usefixtures("committed")
def test_both_kinds_at_once_leave_no_gap_or_double(lab, enter):
    approvals = [lambda each=lab.submit(): lab.approve(each) for _ in range(4)]  # noqa: B008
    taken = all_at_once([action for each in approvals for action in (each, enter)])
    assert sorted(each.number for each in taken) == [f"{n}/2026" for n in range(1, 9)]
    assert [*broken_links(), *records_unlike_their_log()] == []


@pytest.mark.both_databases
@pytest.mark.usefixtures("committed")
def test_a_number_that_is_typed_while_it_is_given_goes_to_one_protocol(lab, enter):
    def typing(number):
        try:
            return enter(number).number
        except ValidationError:
            return None

    waiting = lab.submit()
    typists = [lambda each=each: typing(each) for each in ("1/2026", "01/2026", "1 / 2026")]
    approved, *typed = all_at_once([lambda: lab.approve(waiting).number, *typists])
    assert (approved, len(list(filter(None, typed)))) in [("1/2026", 0), ("2/2026", 1)]


@pytest.mark.both_databases
def test_the_count_goes_on_after_a_typed_number_even_if_it_is_withdrawn(lab, enter):
    withdraw(lab.manager, enter("№ 040/2026"), "Ошибка")
    enter("7/2026")
    enter("300/2025", issue_date=LAST_YEAR)
    enter("900-В")
    assert NextNumber.of(waiting := lab.submit()).text == "41/2026"
    assert lab.approve(waiting).number == "41/2026"
    assert enter().number == "42/2026"


def test_a_taken_number_is_refused_in_any_spelling_and_of_either_kind(lab, enter):
    given, typed = lab.approve(), enter("ВК-017")
    for number in ("01 / 2026", "bk–17"):
        with pytest.raises(ValidationError, match="This number is taken"):
            enter(number)
    found = holders_of(["1/2026", "вк-17", "2/2026"])
    assert found == {"1/2026": given, "вк-17": typed}


def test_a_number_counts_in_its_own_year_and_the_next_one_in_that_of_its_date(enter):
    enter("212/2025", issue_date=date(2026, 1, 9))
    assert [enter(issue_date=LAST_YEAR).number, enter().number] == ["213/2025", "1/2026"]


def test_a_count_with_no_year_never_goes_back(lab, enter):
    lab.configure(number_pattern="П-{n}")
    assert lab.approve().number == "П-1"
    enter("п-50", issue_date=LAST_YEAR)
    enter("П-20")
    assert [enter(issue_date=LAST_YEAR).number, lab.approve().number] == ["П-51", "П-52"]


def test_a_skip_is_used_up_only_by_a_number_of_its_year(lab, enter):
    lab.configure(skip_to_number=118)
    assert [enter(issue_date=LAST_YEAR).number, enter().number] == ["1/2025", "118/2026"]
    assert Laboratory.objects.get().skip_to_number is None


def test_a_refusal_takes_no_number_and_keeps_the_skip(lab, enter):
    lab.configure(skip_to_number=118)
    with pytest.raises(ValidationError):
        enter(subject="")
    assert enter().number == "118/2026"


def test_a_typed_number_finds_its_series(lab, enter):
    series = create_series(lab)
    assert enter("ш-9/2026").series == series
    assert [enter(series=series).number, enter().number] == ["Ш-10/2026", "1/2026"]
    with pytest.raises(ValidationError, match="does not fit"):
        enter("5/2026", series=series)


def test_a_pattern_that_is_set_later_goes_on_after_the_numbers_that_fit_it(lab, enter):
    enter("Ш-26-017")
    enter("Ш-25-126", issue_date=LAST_YEAR)
    lab.configure(number_pattern="Ш-{yy}-{nnn}")
    assert lab.approve().number == "Ш-26-018"


def test_approval_steps_over_a_number_that_another_series_took_under_this_pattern(lab, enter):
    lab.configure(number_pattern="Ш-{n}")
    enter()
    lab.configure(number_pattern="{n}/{year}")
    assert NextNumber.in_series(create_series(lab, "Ш-{n}").pk, "").text == "Ш-2"


def test_a_typo_can_be_corrected_but_a_given_number_stays(lab, enter):
    typo = enter("1700/2026")
    save_external(lab.manager, typo, {"number": "17/2026"})
    given = enter()
    assert given.number == "18/2026"
    for protocol, number in ((given, "19/2026"), (typo, "18/2026"), (typo, "")):
        with pytest.raises(ValidationError) as refusal:
            save_external(lab.manager, protocol, {"number": number})
        assert list(refusal.value.message_dict) == ["number"]
    assert ExternalProtocol.objects.count() == 2


def test_a_requests_number_goes_into_either_kinds_number(lab, enter):
    lab.configure(number_pattern="{request}-{n}")
    with pytest.raises(ValidationError, match="Choose a request"):
        enter()
    request = enter_request(project := lab.create_project(request_reference="договор"))
    assert enter(request=request).number == "58-1"
    waiting = lab.submit(lab.create_measurement(project))
    assert NextNumber.of(waiting).text == lab.approve(waiting).number == "58-2"
