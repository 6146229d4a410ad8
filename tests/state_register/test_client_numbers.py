import pytest

from labsite.accounts.state_numbers import is_inn, is_ogrn
from labsite.audit.services import save_record
from tests.factories import browser_of
from tests.state_register.reporting import INN, OGRN, PERSONS_INN, TRADERS_OGRN


@pytest.mark.parametrize(
    ("checks", "number"),
    [(is_inn, INN), (is_inn, PERSONS_INN), (is_ogrn, OGRN), (is_ogrn, TRADERS_OGRN)],
)
def test_only_one_last_digit_checks(checks, number):
    assert [digit for digit in "0123456789" if checks(number[:-1] + digit)] == [number[-1]]
    assert checks(f"{number[:4]} {number[4:]}")
    assert not checks(number[1:])
    assert not checks(number.replace("0", "٠"))


def test_a_new_wrong_number_is_refused_and_an_old_one_stays(lab, reporting):
    made = reporting.api.post("/api/v1/clients/", {"name": "Как в 1.0.0", "tax_number": "12-34"})
    assert made.status_code == 201
    old = save_record(None, lab.client, {"tax_number": "12-34"})
    url, browser = f"/clients/{old.pk}/", browser_of(lab.engineer)
    assert "check digits" in browser.get(url).text
    typed = {"name": "Новое имя", "kind": "organisation", "tax_number": "12-34"}
    assert browser.post(f"{url}edit/", typed).status_code == 302
    mistyped = browser.post(f"{url}edit/", typed | {"tax_number": "0000001238"})
    assert list(mistyped.context["form"].errors) == ["tax_number"]

    def patch(**values):
        return reporting.api.patch(f"/api/v1{url}", values)

    assert list(patch(registration_number="1000000000011").json()) == ["registration_number"]
    assert patch(registration_number=OGRN).json()["tax_number"] == "12-34"
    assert list(patch(tax_number="0000001238").json()) == ["tax_number"]
