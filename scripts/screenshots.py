"""Makes the pictures in docs/images from the demo: `python -m scripts.screenshots`."""

import tempfile
from pathlib import Path

from tests.browser.driving import PHONE, Person, chromium
from tests.meterfiles.samples import NTI_SPECTRUM, RUSSIAN
from tests.services.processes import Installation

IMAGES = Path(__file__).parent.parent / "docs" / "images"
WINDOW = {"viewport": {"width": 1280, "height": 1010}}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(folder)
        installation.run("demo", "--password", "demo")
        with installation.serving() as url, chromium() as browser:
            manager = Person(browser, url, "manager", device=WINDOW, locale="en")
            for name, link in (("readings", "Насосная"), ("approval", "Магистральная")):
                manager.page.goto("/")
                manager.follow(link, exact=False)
                manager.page.screenshot(path=IMAGES / f"{name}.png")
            manager.page.goto("/")
            manager.follow("Насосная", exact=False)
            manager.follow("Import")
            manager.drops({"meter.txt": NTI_SPECTRUM.encode(), "flat.csv": RUSSIAN.encode()})
            manager.press("Unweighted (Z, Lin)")
            manager.page.screenshot(path=IMAGES / "import.png")
            russian = Person(browser, url, "manager", device=WINDOW)
            russian.follow("Магистральная", exact=False)
            russian.page.screenshot(path=IMAGES / "approval-ru.png")
            phone = Person(
                browser, url, "engineer", device=PHONE | {"color_scheme": "dark"}, locale="en"
            )
            phone.follow("Насосная", exact=False)
            phone.page.locator("#sheet").evaluate("tabs => tabs.scrollIntoView()")
            phone.page.screenshot(path=IMAGES / "phone.png")


if __name__ == "__main__":
    main()
