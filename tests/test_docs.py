import re
from pathlib import Path

from tests.factories import browser_of
from tests.reading import page_text

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(), flags=re.M)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors_in(target), (page.name, anchor)


def test_every_test_that_a_clause_names_exists():
    tables = list((ROOT / "docs" / "standards").glob("*.md"))
    assert len(tables) == 4
    for table in tables:
        named = re.findall(r"`(tests/\S+\.py)::(\w+)`", table.read_text())
        assert named
        assert [
            name for file, name in named if f"def {name}(" not in (ROOT / file).read_text()
        ] == []


def test_each_user_is_led_to_their_guide_in_their_language(lab):
    for user, language, title in (
        (lab.engineer, "ru", "Руководство инженера"),
        (lab.manager, "ru", "Руководство руководителя"),
        (lab.client_user, "en", "Client's guide"),
        (lab.admin, "ru", "Руководство администратора"),
    ):
        assert title in page_text(browser_of(user, language).get("/guide/", follow=True))
    browser = browser_of(lab.engineer)
    assert browser.get("/guide/images/readings.png")["Content-Type"] == "image/png"
    assert browser.get("/guide/../README.md").status_code == 404
