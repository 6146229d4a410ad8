import pytest
from django.core.management import call_command
from django.db import OperationalError

from labsite.accounts.models import Laboratory, User
from labsite.operations.first_run import first_run_path
from tests.factories import browser_of

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]

ANSWERS = {
    **{"name": "Лаборатория", "address": "Адрес", "accreditation_number": "1"},
    **{"time_zone": "Asia/Omsk", "full_name": "Админ", "username": "Admin"},
    **{"password": "quiet-stairwell-23", "repeated": "quiet-stairwell-23"},
}


def test_the_link_sets_up_the_laboratory_once():
    browser = browser_of(None)
    assert browser.post("/set-up/guess/", ANSWERS).status_code == 404
    home = browser.post(first_run_path(), ANSWERS, follow=True)
    assert (home.context["user"].username, home.context["user"].is_administrator) == ("admin", True)
    assert Laboratory.objects.get().time_zone == "Asia/Omsk"
    assert browser_of(None).get(first_run_path()).status_code == 404


@pytest.mark.parametrize(
    ("mistake", "field"),
    [
        ({"repeated": "other"}, "repeated"),
        ({"password": "1234567890", "repeated": "1234567890"}, "password"),
        ({"username": "two words"}, "username"),
        ({"is_engineer": "on"}, "post"),
    ],
)
def test_a_mistake_stands_by_its_field_and_sets_nothing_up(mistake, field):
    response = browser_of(None).post(first_run_path(), ANSWERS | mistake)
    assert list(response.context["form"].errors) == [field]
    assert not Laboratory.objects.exists()
    assert not User.objects.exists()


def test_health_follows_the_database(monkeypatch):
    def unreachable():
        raise OperationalError

    assert browser_of(None).get("/healthz").status_code == 200
    monkeypatch.setattr("labsite.operations.views.is_set_up", unreachable)
    assert browser_of(None).get("/healthz").status_code == 503


def test_the_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
