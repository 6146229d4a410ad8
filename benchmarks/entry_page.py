"""Opens entry pages in Chromium, served from this process so that its CPU time counts them."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler

from django.conf import settings
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer

from tests.browser.driving import DESKTOP, chromium


class _Quiet(WSGIRequestHandler):
    def log_message(self, *args: Any) -> None:
        pass


@contextmanager
def signed_in_context(client: Any) -> Iterator[Any]:
    """A browser's context with the cookies of this test client."""
    server = ThreadedWSGIServer(("127.0.0.1", 0), _Quiet)
    server.set_app(StaticFilesHandler(WSGIHandler()))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    settings.ALLOWED_HOSTS.append("127.0.0.1")
    url = f"http://127.0.0.1:{server.server_port}"
    try:
        with chromium() as browser:
            options: dict[str, Any] = {"locale": "ru", "service_workers": "block", **DESKTOP}
            context = browser.new_context(base_url=url, **options)
            cookies = client.cookies.items()
            context.add_cookies([{"name": n, "value": c.value, "url": url} for n, c in cookies])
            yield context
    finally:
        server.shutdown()
        server.server_close()


def _open(context: Any, pk: int) -> float:
    """The CPU time of the page's own thread, until its first cell is filled and drawn."""
    page = context.new_page()
    devtools = context.new_cdp_session(page)
    devtools.send("Performance.enable")
    devtools.send("Network.enable")
    devtools.send("Network.setBlockedURLs", {"urls": ["*scope=*"]})  # asked once it is usable
    page.goto(f"/measurements/{pk}/")
    page.wait_for_selector("#save-state:not(:empty)", timeout=60_000)
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    metrics = devtools.send("Performance.getMetrics")["metrics"]
    page.close()
    return next(float(each["value"]) for each in metrics if each["name"] == "ThreadTime")


@contextmanager
def page_openers(
    client: Any, measurements: Mapping[str, Any]
) -> Iterator[dict[str, Callable[[], object]]]:
    with signed_in_context(client) as context:
        yield {name: partial(_open, context, each.pk) for name, each in measurements.items()}
