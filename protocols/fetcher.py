"""All that the PDF renderer may open."""

from typing import Any

from django.conf import settings
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

# A list, not a folder, so that `../` and links have nothing to work on.
STYLE_SHEETS = {
    f"asset:{name}": settings.PACKAGE_DIR / "static" / "css" / name
    for name in ("results.css", "protocol.css", "print.css")
}
_EMBEDDED_IMAGES = ("data:image/png;", "data:image/jpeg;")


class AssetFetcher(URLFetcher):
    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url in STYLE_SHEETS:
            css = STYLE_SHEETS[url].read_text(encoding="utf-8")
            return URLFetcherResponse(url, css, {"Content-Type": "text/css"})
        if url.startswith(_EMBEDDED_IMAGES):
            return super().fetch(url, headers)
        # `file:` would print the server's files, and `http:` would reach its network. Any
        # other exception would only be logged, and the protocol issued with a hole in it.
        raise FatalURLFetchingError(f"The renderer may not open {url[:100]}")
