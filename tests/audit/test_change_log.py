import pytest
from django.core.exceptions import ValidationError

from labsite.accounts.models import Client
from labsite.accounts.services import save_client
from labsite.audit.models import Change
from labsite.audit.services import changes_of
from labsite.core.errors import Conflict
from labsite.entry.services.readings import save_reading
from tests.factories import api_of, browser_of
from tests.reading import page_text

pytestmark = pytest.mark.both_databases


def test_a_change_records_who_and_the_old_and_new_value(lab):
    save_client(lab.manager, lab.client, {"name": "Новое имя", "phone": ""})
    change = changes_of(lab.client).first()
    assert (change.actor, change.values) == (lab.manager, {"name": ["Заказчик", "Новое имя"]})
    text = page_text(browser_of(lab.engineer).get(lab.client.get_absolute_url()))
    assert f"{lab.manager} · changed Name Заказчик → Новое имя" in text


def test_saving_the_same_values_logs_nothing(lab):
    saved = save_client(lab.manager, lab.client, {"name": "Заказчик"})
    assert (saved.version, changes_of(saved).count()) == (1, 1)


def test_a_refused_write_leaves_no_trace(lab):
    with pytest.raises(ValidationError):
        save_client(lab.manager, lab.client, {"name": "Новое имя", "email": "no"})
    assert (Client.objects.get().name, changes_of(lab.client).count()) == ("Заказчик", 1)


def test_a_measurement_shows_the_changes_of_its_readings_in_words(lab):
    measurement = lab.create_measurement()
    save_reading(lab.engineer, measurement.readings.first(), {"levels": {"LAeq": 36.5}})
    lab.change(measurement, setup={"character": "impulsive"}, staff=[lab.manager])
    text = page_text(browser_of(lab.engineer).get(f"/measurements/{measurement.pk}/history/"))
    assert "Точка 1, day, source № 1 · changed LAeq 35 → 36.5 LAmax 45 → —" in text
    assert "Character of the noise fluctuating → impulsive" in text
    assert f"Measured by {lab.engineer} → {lab.manager}" in text
    assert "Start 10.03.2025 12:00" in text


def test_passwords_and_tokens_stay_out_of_the_log(lab):
    api_of(lab.admin)
    logged = {name for change in Change.objects.all() for name in change.values}
    assert "username" in logged
    assert not logged & {"password", "digest"}


def test_records_cannot_be_deleted(lab):
    with pytest.raises(TypeError, match="archive"):
        lab.client.delete()


def test_a_stale_version_is_a_conflict(lab):
    save_client(lab.manager, lab.client, {"phone": "1"}, version=1)
    with pytest.raises(Conflict):
        save_client(lab.engineer, lab.client, {"phone": "2"}, version=1)
    stale = api_of(lab.engineer).patch(f"/api/v1/clients/{lab.client.pk}/", {"version": 1})
    assert (stale.status_code, Client.objects.get().phone) == (409, "1")


def test_a_page_in_conflict_shows_both_values_and_can_be_saved_again(lab):
    browser, path = browser_of(lab.engineer), f"/clients/{lab.client.pk}/edit/"
    save_client(lab.manager, lab.client, {"name": "Их имя"})
    typed = {"name": "Моё имя", "kind": "person", "version": 1}
    refused = browser.post(path, typed)
    assert "Заказчик → Их имя" in page_text(refused)
    assert 'value="Моё имя"' in refused.content.decode()
    assert Client.objects.get().name == "Их имя"

    browser.post(path, typed | {"version": refused.context["form"]["version"].value()})
    assert Client.objects.get().name == "Моё имя"
