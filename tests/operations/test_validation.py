from importlib.metadata import version
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from labsite.operations import validation
from tests.factories import browser_of
from tests.reading import page_text, pdf_text
from tests.services.processes import Installation


def test_the_command_needs_no_database(tmp_path):
    output = Installation(tmp_path / "none").run("validate").stdout
    assert f"Labsite {version('labsite')}" in output
    assert "table C.1)\n  ok    rating: expected 79, computed 79" in output
    assert not (tmp_path / "none").exists()


def test_the_page_and_its_pdf(lab):
    browser = browser_of(lab.engineer, "ru")
    for text in (
        page_text(browser.get("/validation/")),
        pdf_text(browser.get("/validation/pdf/").content),
    ):
        assert f"Labsite {version('labsite')}" in text
        assert "таблица C.1) rating 79 79 да" in text


def test_one_disagreement_fails_it(lab, monkeypatch):
    examples = validation.all_examples()
    rated_79 = next(each for each in examples if each.expect.get("rating") == 79)
    misprinted = rated_79.model_copy(update={"expect": {"rating": 78}})
    monkeypatch.setattr(validation, "all_examples", lambda: [misprinted, *examples])
    with pytest.raises(CommandError, match="disagree: 1"):
        call_command("validate", stdout=(output := StringIO()))
    assert "WRONG rating: expected 78, computed 79" in output.getvalue()
    assert "Those that disagree: 1." in page_text(browser_of(lab.engineer).get("/validation/"))
