"""The Caddyfile under Debian's `caddy`: on loopback, and with internal certificates only."""

import http.client
import json
import os
import socket
import ssl
import subprocess
from contextlib import contextmanager
from pathlib import Path

from tests.services.processes import ROOT, free_port, running, wait_until


def _environment(folder, host, certificates):
    homes = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))
    variables = {"LABSITE_HOST": host, "LABSITE_CERTIFICATES": certificates}
    return {"PATH": os.environ["PATH"], **homes, **variables}


def adapted(folder, host, certificates):
    """What Caddy makes of the file. This starts nothing, and asks nobody for a certificate."""
    command = ["caddy", "adapt", "--config", ROOT / "Caddyfile"]
    env = _environment(folder, host, certificates)
    return json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout)


def issuers_in(config):
    policies = config["apps"]["tls"]["automation"]["policies"]
    return {issuer["module"] for policy in policies for issuer in policy["issuers"]}


class Proxy:
    def __init__(self, folder):
        self.folder, self.http_port, self.https_port = Path(folder), free_port(), free_port()

    def connect(self, name):
        """As a browser that trusts Caddy's root. No name is looked up."""
        root = self.folder / "caddy/pki/authorities/local/root.crt"
        context = ssl.create_default_context(cafile=root)
        connection = http.client.HTTPConnection(name)
        plain = socket.create_connection(("127.0.0.1", self.https_port), 60)
        connection.sock = context.wrap_socket(plain, server_hostname=name)
        return connection


@contextmanager
def caddy(folder, host, web_port):
    """Only the addresses differ from those that it has in its container."""
    proxy, config = Proxy(folder), adapted(folder, host, "internal")
    assert issuers_in(config) == {"internal"}
    assert config["apps"]["pki"]["certificate_authorities"]["local"]["install_trust"] is False
    assert config["admin"]["disabled"]
    http_app = config["apps"]["http"]
    http_app |= {"http_port": proxy.http_port, "https_port": proxy.https_port}
    (server,) = http_app["servers"].values()
    server["listen"] = [f"127.0.0.1:{proxy.https_port}"]
    # Caddy adds its redirects to this one, and so opens no other.
    http_app["servers"]["plain"] = {"listen": [f"127.0.0.1:{proxy.http_port}"]}
    file = proxy.folder / "caddy.json"
    file.write_text(json.dumps(config).replace('"web:8000"', f'"127.0.0.1:{web_port}"'))
    env = _environment(folder, host, "internal")
    with running(["caddy", "run", "--config", file], proxy.folder / "caddy.log", env=env):
        wait_until(lambda: proxy.connect(host).close() is None, "Caddy's certificate")
        yield proxy
