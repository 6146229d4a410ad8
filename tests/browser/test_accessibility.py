import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.driving import DESKTOP, PHONE

LISTS = ["", "projects/", "measurements/", "protocols/", "instruments/", "limits/"]
RECORDS = ["projects/1/", "points/1/edit/", "plans/1/", "instruments/1/", "protocols/1/"]
STEPS = ["", "details/", "import/", "attachments/", "review/", "history/"]
# Only these are sent back: axe's whole answer is slow to carry out of the page.
VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(results => results.violations)"


@pytest.fixture(scope="module")
def draft(copy_of_demo, site):
    """The id of the demo's one draft."""
    return copy_of_demo.api(site, "manager")("measurements/?state=draft")["results"][-1]["id"]


def serious_violations(page):
    violations = page.evaluate(VIOLATIONS)
    return [
        (page.url, each["id"], each["nodes"][0]["html"][:200])
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(
    "device", [DESKTOP, PHONE | {"color_scheme": "dark"}], ids=["light", "dark"]
)
def test_axe_finds_nothing_serious(person, device, draft):
    pages_by_user = {
        None: ["sign-in/"],
        "client": ["protocols/1/"],
        "admin": ["users/", "laboratory/", "forms/", "forms/1/", "forms/1/edit/"],
        "manager": [
            *LISTS,
            *RECORDS,
            *(f"measurements/{draft}/{step}" for step in STEPS),
            *("calculators/impact_rating/", "scope/", "authorisations/"),
        ],
    }
    found = []
    for username, paths in pages_by_user.items():
        page = person(username, device=device).page
        page.add_init_script(Axe().axe_script)
        for path in paths:
            assert page.goto(f"/{path}").ok, path
            # These are filled by scripts.
            expect(page.locator("#show-missing:empty:visible, #shown:empty")).to_have_count(0)
            found += serious_violations(page)
    assert found == []


def tabs_to(page, target):
    for _press in range(200):
        if target.evaluate("each => each === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("The keyboard does not reach it")


def test_a_figure_opens_by_keyboard_alone(person, draft):
    page = person("engineer").page
    page.goto(f"/measurements/{draft}/")
    figure = page.locator("#results [data-working] button").first
    tabs_to(page, figure)
    page.keyboard.press("Enter")
    expect(page.locator("dialog[open] .formula").first).to_be_visible()
    page.keyboard.press("Escape")
    expect(figure).to_be_focused()


def test_a_marker_is_placed_by_keyboard_alone_or_by_a_tap(person):
    engineer = person("engineer", device=PHONE)
    page = engineer.page
    page.goto("/plans/2/")  # of a room with one point
    tabs_to(page, page.locator("[name=what]"))
    page.keyboard.press("Home")
    tabs_to(page, page.get_by_text("Ввести положение числами"))
    for keys in ("Enter", "Tab", "2", "5", "Tab", "5", "0", "Enter"):
        page.keyboard.press(keys)

    def place_of_the_point():
        area, dot = (
            page.locator(f".plan svg {part}").bounding_box() for part in (".area", "circle")
        )
        sides = (("x", "width"), ("y", "height"))
        return [(dot[at] + dot[size] / 2 - area[at]) / area[size] for at, size in sides]

    page.wait_for_url("**#placing")
    assert place_of_the_point() == pytest.approx([0.25, 0.5], abs=0.01)
    engineer.fill({"Объект на плане": "Точка 1"})
    area = page.locator(".plan .area").bounding_box()
    with page.expect_navigation():
        page.touchscreen.tap(area["x"] + 0.8 * area["width"], area["y"] + 0.1 * area["height"])
    assert place_of_the_point() == pytest.approx([0.8, 0.1], abs=0.01)
