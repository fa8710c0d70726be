"""nginx with the shipped configuration, changed only in its addresses and paths."""

import subprocess
from contextlib import contextmanager

import requests

from tests import servers
from tests.portal.support.live import ROOT
from tests.portal.support.people import token_of

_MAIN = """
daemon off; pid nginx.pid; error_log stderr notice; {user}
events {{}}
http {{
    access_log off; client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    include tankbook.conf;
}}
"""


class Front:
    def __init__(self, folder):
        self.folder, self._nginx = folder, servers.program("nginx")
        self.port, self.plain_port = servers.free_port(), servers.free_port()
        self.url = f"https://127.0.0.1:{self.port}"
        self.certificate = folder / "fullchain.pem"
        make = [servers.program("openssl"), "req", "-x509", "-nodes", "-subj", "/CN=127.0.0.1"]
        make += ["-addext", "subjectAltName=IP:127.0.0.1", "-newkey", "rsa:2048"]
        make += ["-keyout", "privkey.pem", "-out", self.certificate]
        subprocess.run(make, cwd=folder, check=True, capture_output=True)

    @contextmanager
    def before(self, *web):
        self.web, self.home = web, web[0].home
        text = (ROOT / "deploy/nginx.conf").read_text()
        for shipped, here in {
            "server 127.0.0.1:8000;": "".join(f"server {w.url.split('/')[2]};" for w in web),
            "listen 80": f"listen 127.0.0.1:{self.plain_port}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "tank.example.org": "127.0.0.1",
            "/etc/tankbook": self.folder,
            "/var/log/nginx": self.folder,
            "/srv/tankbook": self.home.path,
        }.items():
            assert shipped in text
            text = text.replace(shipped, str(here))
        (self.folder / "tankbook.conf").write_text(text)
        (self.folder / "main.conf").write_text(_MAIN.format(user="user root;" * servers.IS_ROOT))
        command = [self._nginx, "-e", "stderr", "-p", self.folder, "-c", "main.conf"]
        with servers.running(command, self.folder, "start worker process"):
            yield

    def request(self, method, address, role=None, headers=(), **options):
        headers = dict(headers) | ({"Authorization": f"Bearer {token_of(role)}"} if role else {})
        url = self.url + address if address.startswith("/") else address
        options |= {"verify": self.certificate, "allow_redirects": False, "timeout": 120}
        with requests.Session() as session:
            session.trust_env = False
            return session.request(method, url, headers=headers, **options)

    def get(self, address, role=None, **options):
        return self.request("GET", address, role, **options)
