"""A refusal rolls a new row back, and on SQLite the next record takes its id."""

import re

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from labsite.accounts.models import Client
from labsite.audit.pages import bound_form, save_form
from labsite.measurements.models import Measurement
from labsite.projects.forms import ProjectForm
from labsite.projects.models import Project
from labsite.projects.services.projects import save_project
from tests.factories import browser_of
from tests.reading import page_text
from tests.routes import all_routes, paths_of

pytestmark = pytest.mark.both_databases

PROJECT = {
    "name": "Объект",
    "address": "Улица, 1",
    "purpose": "Контроль",
    "time_zone": "Europe/Moscow",
    "new_client": "Новый",
}


def test_a_refused_new_measurement_offers_no_way_to_another_record(lab):
    project = lab.create_project()
    pattern = dict(all_routes())["measurement-new"]
    path, browser = paths_of("measurement-new", pattern)[0], browser_of(lab.engineer)
    blank = browser.get(path).context["form"]
    typed = {each.name: each.value() for each in blank if each.value() not in (None, False, [])}
    typed |= {"started_at": "2025-03-10T12:00", "staff": [lab.engineer.pk], "sources": "Насос"}
    typed["limits"] = [lab.create_limit().pk, lab.create_limit().pk]
    page = browser.post(path, typed)
    assert "Choose one limit for each period" in page_text(page)
    assert "Насос" in page_text(page)
    assert not re.search(r"/measurements/\d", page.content.decode())
    assert "Move to the archive" not in page_text(page)

    assert browser.post(path, typed | {"limits": typed["limits"][:1]}).status_code == 302
    assert Measurement.objects.get().project == project


def test_no_form_keeps_a_rolled_back_record_or_the_client_made_with_it(lab, rf):
    @transaction.atomic
    def save_and_refuse(*arguments):
        assert save_project(*arguments).client.pk
        raise ValidationError("Refused")

    request = rf.post("/", PROJECT)
    request.user = lab.engineer
    form = bound_form(request, ProjectForm, instance=Project())
    assert form.is_valid()
    assert save_form(request, form, save_and_refuse) is None
    assert (form.instance.pk, form.instance.client_id, form.instance.name) == (None, None, "")
    assert (form.values()["client"].pk, Client.objects.count()) == (None, 0)
    assert save_form(request, form, save_project).client == Client.objects.get(name="Новый")
