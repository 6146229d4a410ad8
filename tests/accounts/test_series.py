from datetime import UTC, date, datetime
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError

from labsite.accounts.models import Laboratory, NumberSeries
from labsite.accounts.number_pattern import overlap, protocol_number
from labsite.accounts.series import save_series
from labsite.audit.integrity import broken_links, records_unlike_their_log
from labsite.audit.services import save_record
from tests.factories import api_of, browser_of
from tests.reading import page_text


def create_series(lab, pattern="Ш-{n}/{year}", **values):
    values = {"name": "Шум", "number_pattern": pattern, **values}
    return save_series(lab.admin, NumberSeries(), values)


def set_clock(monkeypatch, *moment):
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(*moment, tzinfo=UTC))


@pytest.mark.parametrize(
    ("pattern", "number"),
    [
        ("{n}/{year}", "17/2026"),
        ("Ш-{yy}-{nnn}", "Ш-26-017"),
        ("{day}.{month}.{year}-{n}", "05.03.2026-17"),
        ("{yy}{mm}{dd}/{nnnn}", "260305/0017"),
        ("{request}-{n}", "З{n}4-17"),
        ("{n}", "17"),
    ],
)
def test_number_patterns(pattern, number):
    assert protocol_number(pattern, date(2026, 3, 5), 17, request="З{n}4") == number


@pytest.mark.parametrize(
    ("pattern", "said"),
    [
        ("{year}", "where the running number goes"),
        ("{n}/{week}", "cannot hold {week}."),
        ("{n}/{year", "cannot hold {."),
        ("{n.__class__}{year}", "cannot hold {n.__class__}."),
    ],
)
def test_a_pattern_with_no_count_or_an_unknown_part_is_refused(lab, pattern, said):
    with pytest.raises(ValidationError) as refusal:
        lab.configure(number_pattern=pattern)
    assert said in refusal.value.message_dict["number_pattern"][0]


@pytest.mark.parametrize(
    ("one", "other", "could"),
    [
        ("{n}/{year}", "{n}/{year}", True),
        ("{n}/{year}", "{nnn}/{year}", True),  # from 100
        ("{n}/{year}", "2{nn}/{year}", True),  # 201
        ("{n}-{yy}", "{yy}-{n}", True),  # 26-26
        ("{n}/{year}", "{n}/20{yy}", True),
        ("{request}/{n}", "{request}/{nn}", True),
        ("{n}/{year}", "{n}/{yy}", False),
        ("{n}/{year}", "0{n}/{year}", False),
        ("{n}/{year}", "Ш-{n}/{year}", False),
        ("{n}.{year}", "{n}/{year}", False),
        ("{n}/{year}", "{n}/{month}/{year}", False),
        ("{n}/{year}", "{request}/{n}/{year}", False),
    ],
)
def test_patterns_that_could_give_the_same_number(one, other, could):
    assert overlap(one, other) == could


def test_a_series_may_not_overlap_another_whichever_is_edited(lab):
    with pytest.raises(ValidationError, match="number_pattern"):
        create_series(lab, "{nnn}/{year}")
    series = create_series(lab)
    with pytest.raises(ValidationError, match="Шум"):
        lab.configure(number_pattern="Ш-{nn}/{year}")
    assert Laboratory.objects.get().number_pattern == "{n}/{year}"
    assert list(NumberSeries.objects.all()) == [series]


def test_only_an_administrator_keeps_series(lab):
    with pytest.raises(PermissionDenied):
        save_series(lab.manager, NumberSeries(), {"name": "Шум", "number_pattern": "Ш-{n}"})


def test_a_series_is_added_on_the_laboratorys_page_and_a_refusal_keeps_what_was_typed(lab):
    browser, path = browser_of(lab.admin), "/laboratory/series/new/"
    assert "Other number series" not in page_text(browser.get("/laboratory/"))
    refused = browser.post(path, {"name": "Шум", "number_pattern": "{nn}/{year}"})
    assert "“Main series” ({n}/{year}) could give the same numbers" in page_text(refused)
    assert 'value="{nn}/{year}"' in refused.content.decode()
    saved = browser.post(path, {"name": "Шум", "number_pattern": "Ш-{n}"}, follow=True)
    assert "Ш-{n}" in page_text(saved)


def test_a_lapsed_skip_is_shown_as_none_and_saving_does_not_renew_it(lab, monkeypatch):
    set_clock(monkeypatch, 2026, 12, 25)
    lab.configure(skip_to_number=118)
    assert api_of(lab.admin).get("/api/v1/laboratory/").json()["skip_to_number"] == 118
    set_clock(monkeypatch, 2027, 1, 11)
    assert api_of(lab.admin).get("/api/v1/laboratory/").json()["skip_to_number"] is None
    form = browser_of(lab.admin).get("/laboratory/").context["form"]
    assert form["skip_to_number"].value() is None
    assert lab.configure(number_pattern="{n}").skip_in(2027) is None
    assert lab.configure(number_pattern="{n}/{yy}", skip_to_number=118).skip_in(2027) == 118


@pytest.mark.both_databases
def test_an_earlier_releases_skip_gets_the_year_in_which_it_was_set(lab):
    laboratory = save_record(lab.admin, Laboratory.objects.get(), {"skip_to_number": 118})
    year = laboratory.today.year
    import_module("labsite.accounts.migrations.0006_year_of_the_skip").fill(apps, None)
    laboratory.refresh_from_db()
    assert (laboratory.skip_in(year), laboratory.skip_in(year + 1)) == (118, None)
    assert [*broken_links(), *records_unlike_their_log()] == []


def test_the_laboratory_needs_no_accreditation_number_and_may_name_its_legal_entity(lab):
    values = {
        "accreditation_number": "",
        "accredited_on": "2020-02-03",
        "legal_name": "ООО «Тишина»",
        "legal_address": "Улица, 2",
    }
    answer = api_of(lab.admin).patch("/api/v1/laboratory/", values).json()
    assert {name: answer[name] for name in values} == values
