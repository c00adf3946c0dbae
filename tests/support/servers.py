"""Servers on loopback: sheaf's own, nginx with FastCGI, and scripted ones for faults."""

import contextlib
import http.client
import http.server
import re
import socket
import subprocess
import threading
import time
import urllib.parse
from collections import namedtuple

from .programs import FCGI, ROOT

Reply = namedtuple("Reply", "status headers body")


def fetch(url, method="GET", body=None, headers=None):
    parts = urllib.parse.urlsplit(url)
    assert parts.hostname == "127.0.0.1", url
    with contextlib.closing(http.client.HTTPConnection(parts.netloc, timeout=60)) as connection:
        connection.request(
            method, parts.path + "?" * bool(parts.query) + parts.query, body, headers or {}
        )
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def running(command, **options):
    """A process that must end cleanly on SIGTERM."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            _, errors = process.communicate(timeout=60)
        assert process.returncode == 0, f"{command} gave {process.returncode}: {errors}"


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def next_second():
    """Waits until a change would get a later datestamp."""
    time.sleep(1.01 - time.time() % 1)


@contextlib.contextmanager
def serving(store):
    """`sheaf serve`; gives its address."""
    command = store.command("serve", "--listen", "127.0.0.1:0")
    with running(command, stderr=subprocess.PIPE, text=True) as process:
        line = process.stderr.readline()
        assert "serving" in line, line
        yield re.search(r"http://[0-9.:]+", line)[0]


@contextlib.contextmanager
def nginx(store, prefix=""):
    """nginx on the site in etc/, with sheaf.fcgi behind it; gives the base-url."""
    folder = store.path.parent
    address = f"127.0.0.1:{free_port()}"
    store.run("config", "base-url", f"http://{address}{prefix}")
    site = (ROOT / "etc/nginx/sheaf.conf").read_text()
    for old, new in [
        ("listen 80", f"listen {address}"),
        ("location /", f"location {prefix}/"),
        ("/var/lib/sheaf/hub.db", store.path),
        ("/run", folder),
    ]:
        site = site.replace(old, str(new))
    temporary = "".join(
        f"{kind}_temp_path {folder}/tmp;" for kind in "client_body fastcgi proxy scgi uwsgi".split()
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}"
        f"http {{ access_log off; {temporary}\n{site} }}"
    )
    with running(["spawn-fcgi", "-n", "-s", folder / "sheaf.sock", "--", FCGI]), running(
        ["/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf"]
    ):
        wait_for(lambda: (folder / "nginx.pid").exists() and (folder / "sheaf.sock").exists())
        yield f"http://{address}{prefix}"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        parts = urllib.parse.urlsplit(self.path)
        self.route = parts.path
        self.arguments = dict(urllib.parse.parse_qsl(parts.query))
        with contextlib.suppress(OSError):
            self.server.script(self)

    def reply(self, body="", status=200, media_type="text/xml", **headers):
        body = body if isinstance(body, bytes) else body.encode()
        self.send_response(status)
        for name, value in {
            "Content_Type": media_type,
            "Content_Length": len(body),
            **headers,
        }.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def scripted(script, tls=None):
    """Calls `script` with each request. The server has its `url` and a list of `requests`."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.script, server.requests = script, []
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
