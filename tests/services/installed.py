"""Serves the demo from the environment that scripts/check-install has made, and uses it."""

import sys
import tempfile
from pathlib import Path

from tests.browser.driving import Person, chromium
from tests.services.processes import Installation


def check(environment, folder):
    installation = Installation(folder, PATH=f"{environment}/bin:/usr/bin:/bin")
    with installation.serving("--demo") as url, chromium() as browser:
        password = (folder / "demo-password").read_text()
        client = Person(browser, url, "client", password)
        client.sees("Протоколы")
        assert client.page.request.get("/static/css/base.css").ok
        (folder / "protocol.pdf").write_bytes(client.downloads("Тихая"))
        assert client.page.request.get("/api/v1/docs/").ok
        assert "Руководство заказчика" in client.page.request.get("/guide/").text()
        assert client.problems == []
    installation.run("verify", folder / "protocol.pdf")
    installation.run("validate")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_folder:
        check(sys.argv[1], Path(data_folder))
