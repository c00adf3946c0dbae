"""Servers on loopback: sheaf's own, and scripted ones for faults."""

import contextlib
import http.client
import http.server
import os
import random
import re
import socket
import ssl
import subprocess
import threading
import time
import urllib.parse
from collections import namedtuple

from .programs import FCGI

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
    """From below the range that the kernel hands out, so that other tests do not chance on it."""
    while True:
        port = random.SystemRandom().randrange(10_000, 32_000)
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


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


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def next_second():
    """Waits until a change would get a later datestamp."""
    time.sleep(1.01 - time.time() % 1)


@contextlib.contextmanager
def serving(store, **options):
    """`sheaf serve`; gives its address."""
    command = store.command("serve", "--listen", "127.0.0.1:0")
    with running(command, stderr=subprocess.PIPE, text=True, **options) as process:
        line = process.stderr.readline()
        while line.startswith("sheaf: warning: "):  # as when it upgrades the store
            line = process.stderr.readline()
        assert "serving" in line, line
        yield re.search(r"http://[0-9.:]+", line)[0]


def cgi(store, body=b"", **variables):
    """One request to sheaf.fcgi as CGI; gives the head, the body and the log."""
    environment = {**os.environ, "SHEAF_DB": str(store.path), "REQUEST_METHOD": "GET", **variables}
    done = subprocess.run([FCGI], input=body, capture_output=True, check=True, env=environment)
    head, _, content = done.stdout.partition(b"\r\n\r\n")
    return head.decode(), content, done.stderr.decode()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        parts = urllib.parse.urlsplit(self.path)
        self.route = parts.path
        self.arguments = dict(urllib.parse.parse_qsl(parts.query))
        with contextlib.suppress(OSError):
            self.server.script(self)

    def do_POST(self):
        self.path += "?" + self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.do_GET()

    def do_PUT(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.do_GET()

    do_DELETE = do_GET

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


def self_signed(folder):
    """Gives the path of a certificate for loopback, and the `tls` for a server that has it."""
    certificate, key = folder / "cert.pem", folder / "key.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test".split()
    names = "subjectAltName=IP:127.0.0.1,DNS:localhost"
    subprocess.run(
        [*command, "-addext", names, "-out", certificate, "-keyout", key],
        check=True,
        capture_output=True,
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return certificate, context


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
