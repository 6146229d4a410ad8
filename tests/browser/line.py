"""The line between a phone and the site under test. A service worker's requests cross it too."""

import http.client
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Line(ThreadingHTTPServer):
    def __init__(self, site):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.site, self.url = urlsplit(site).netloc, f"http://127.0.0.1:{self.server_port}"
        self.is_up = True
        self.loses_answers = False  # to cells, after the site has taken them
        self.answers_lost = 0

    def handle_error(self, request, client_address):
        """A browser hangs up whenever it leaves a page."""


class _Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        line = self.server
        if not line.is_up:
            return
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        site = http.client.HTTPConnection(line.site)
        site.request(self.command, self.path, body, {**self.headers, "Connection": "close"})
        answer = site.getresponse()
        content = answer.read()
        if line.loses_answers and self.path.endswith("/cells/"):
            line.answers_lost += 1
            return
        self.send_response_only(answer.status)
        for name, value in answer.getheaders():
            if name.lower() != "transfer-encoding":
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_GET


@contextmanager
def line_to(site):
    with Line(site) as line:
        threading.Thread(target=line.serve_forever, args=[0.05], daemon=True).start()
        yield line
        line.shutdown()
