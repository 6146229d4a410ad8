"""Pages of an import that changes more readings than they can list."""

from labsite.importing import summary
from labsite.importing.undoing import wording
from tests.factories import browser_of
from tests.importing.test_importing import confirm, page_of
from tests.importing.test_short_turns import drop_table, grid_of
from tests.reading import page_text


def test_changes_that_are_too_many_to_list_are_counted_and_made(lab, monkeypatch):
    for module in (summary, wording):
        monkeypatch.setattr(module, "MOST_SHOWN_CHANGES", 12)
    draft, browser = lab.create_draft(), browser_of(lab.engineer)
    drop_table(lab, draft, [41] * 13)
    confirm(lab, draft)
    file = drop_table(lab, draft, [47] * 13)
    before = page_text(browser.get(page_of(draft)))
    confirm(lab, draft)
    after = page_text(browser.get(f"/meter-files/{file.pk}/undo/"))
    assert "Rows that differ from what is entered: 13" in before
    for text in (before, after):
        assert "the first 12 of 13 readings" in text
        assert ("№ 12" in text, "№ 13" in text) == (True, False)
    assert {level for _position, level in grid_of(draft)} == {47}
