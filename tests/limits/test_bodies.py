"""JSON that would take many times its size in memory is refused unread."""

import pytest

from tests.factories import api_of, browser_of


@pytest.mark.parametrize(("count", "is_refused_unread"), [(499_998, False), (499_999, True)])
def test_a_body_has_at_most_half_a_million_lists_and_objects(lab, count, is_refused_unread):
    draft, body = lab.create_draft(), f'{{"cells": [{",".join(["[]"] * count)}]}}'
    for caller, path in (
        (api_of(lab.engineer), "/api/v1/calculate/"),
        (browser_of(lab.engineer), f"/measurements/{draft.pk}/cells/"),
    ):
        answer = caller.post(path, body, content_type="application/json")
        assert answer.status_code == 400
        assert ("500000" in answer.text) == is_refused_unread
