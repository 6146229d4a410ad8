"""Rows know their method only by name, yet the plainest way of writing one still checks it."""

import pytest
from django.core.exceptions import ValidationError

from labsite.audit.services import save_record
from labsite.measurements.models import Reading


def refused_fields(lab, record, values):
    with pytest.raises(ValidationError) as refusal:
        save_record(lab.engineer, record, values)
    return list(refusal.value.message_dict)


def test_a_setup_is_held_to_its_methods_questions(lab):
    draft = lab.create_draft()
    assert refused_fields(lab, draft, {"setup": {"character": "loud"}}) == ["setup.character"]


def test_a_profile_is_held_to_its_methods_rules(lab):
    rules = {"rules": {"coverage_factor": 9}}
    assert refused_fields(lab, lab.create_profile(), rules) == ["rules.coverage_factor"]


def test_a_reading_holds_only_known_quantities(lab):
    row = Reading(measurement=lab.create_draft(), position=1)
    assert refused_fields(lab, row, {"octaves": {"100": 40}}) == ["octaves.100"]
