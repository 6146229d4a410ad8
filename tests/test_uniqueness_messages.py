"""Django's own refusals join labels with no regard for Russian cases, or name the constraint."""

from django.apps import apps

from labsite.audit.models import Record
from tests.factories import api_of, browser_of
from tests.reading import page_text

# Services set these values or refuse first, so nothing that people type can reach them.
NEVER_TYPED = {
    *("RememberedAnswer.signature", "PaperCodes.laboratory"),
    *("ApiToken.digest", "Link.digest", "one_laboratory", "passed_certificate_has_a_term"),
    *("one_protocol_per_place_in_main_series", "one_protocol_per_place_in_series"),
    *("one_submission_at_a_time", "one_protocol_per_token", "one_default_form"),
    *("numbered_once_approved", "hashed_once_issued", "external_pdf_is_hashed"),
    *("one_filing_per_status", "one_record_per_term"),
}


def with_a_stock_refusal(model):
    for field in model._meta.fields:
        is_stock = "%(field_label)s" in str(field.error_messages["unique"])
        if field.unique and not field.primary_key and is_stock:
            yield f"{model.__name__}.{field.name}"
    for constraint in model._meta.constraints:
        if constraint.violation_error_message == constraint.default_violation_error_message:
            yield constraint.name
    yield from model._meta.unique_together


def test_every_rule_of_the_database_that_people_can_break_has_its_own_words():
    records = (model for model in apps.get_models() if issubclass(model, Record))
    assert {
        name for model in records for name in with_a_stock_refusal(model)
    } - NEVER_TYPED == set()


def test_a_sign_in_name_that_is_taken(lab):
    twin = {"username": "engineer", "full_name": "Двойник", "is_administrator": True}
    page = browser_of(lab.admin, "ru").post("/users/new/", twin)
    answer = api_of(lab.admin).post("/api/v1/users/", twin, headers={"Accept-Language": "en"})
    assert "Этот логин уже занят" in page_text(page)
    assert answer.json() == {
        "username": ["This sign-in name is taken, perhaps by an archived user."]
    }
