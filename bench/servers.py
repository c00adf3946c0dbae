"""The corpus and the servers that the benchmarks start on loopback."""

from __future__ import annotations

import contextlib
import http.server
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import make_corpus
from measuring import Bench, Word, require

HERE = Path(__file__).resolve().parent

SITE = """\
daemon off;
worker_processes 1;
pid "{folder}/nginx.pid";
error_log stderr error;
events {{ }}
http {{
    access_log off;
    keepalive_requests 1000000;
    {temporary_paths}
    {site}
}}
"""


@dataclass
class Corpus:
    folder: Path
    records: int

    @property
    def pages(self) -> list[Path]:
        return sorted(self.folder.glob("www/page-*.xml"), key=lambda page: int(page.stem[5:]))

    @property
    def size(self) -> int:
        return sum(page.stat().st_size for page in self.pages)


def corpus(bench: Bench, records: int, *options: str) -> Corpus:
    """Made once for each data folder."""
    folder = bench.data / "".join([f"corpus-{records}", *options])
    if not (folder / "nginx.conf").exists():
        maker = [sys.executable, str(HERE / "make_corpus.py"), str(folder)]
        subprocess.run([*maker, f"--records={records}", *options], check=True)
    return Corpus(folder, records)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextlib.contextmanager
def running(*command: Word, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen([str(word) for word in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def nginx(folder: Path, configuration: str) -> Iterator[None]:
    path = folder / "running.conf"
    path.write_text(configuration)
    (folder / "nginx.pid").unlink(missing_ok=True)
    with running("/usr/sbin/nginx", "-e", "stderr", "-c", path) as process:
        while not (folder / "nginx.pid").exists():
            require(process.poll() is None, "nginx did not start")
            time.sleep(0.02)
        yield


@contextlib.contextmanager
def static_repository(served: Corpus) -> Iterator[str]:
    port = free_port()
    with nginx(served.folder, make_corpus.NGINX_CONF.format(out=served.folder, port=port)):
        yield f"http://127.0.0.1:{port}/oai"


@contextlib.contextmanager
def slow_repository(served: Corpus, seconds: float) -> Iterator[str]:
    """Thinks for so long before each page of records."""

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            query = dict(urllib.parse.parse_qsl(urllib.parse.urlsplit(self.path).query))
            name = query["verb"]
            if name == "ListRecords":
                name = query.get("resumptionToken", "page-0")
                time.sleep(seconds)
            with open(served.folder / "www" / f"{name}.xml", "rb") as page:
                self.send_response(200)
                self.send_header("Content-Type", "text/xml")
                self.send_header("Content-Length", str(os.fstat(page.fileno()).st_size))
                self.end_headers()
                self.connection.sendfile(page)

        def log_message(self, *_: Any) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/oai"
        finally:
            server.shutdown()


@contextlib.contextmanager
def behind_nginx(port: int, *program: Word, **environment: str) -> Iterator[None]:
    """A FastCGI program, behind the site in etc/nginx."""
    with tempfile.TemporaryDirectory() as name, socket.socket(socket.AF_UNIX) as listener:
        folder = Path(name)
        folder.chmod(0o755)  # under root, nginx's worker is another user
        listener.bind(f"{folder}/sheaf.sock")
        listener.listen(128)
        (folder / "sheaf.sock").chmod(0o666)
        site = (HERE.parent / "etc/nginx/sheaf.conf").read_text()
        site = site.replace("/run/", f"{folder}/").replace(" 80;", f" 127.0.0.1:{port};")
        paths = " ".join(
            f'{kind}_temp_path "{folder}/tmp";'
            for kind in ("client_body", "fastcgi", "proxy", "scgi", "uwsgi")
        )
        with running(*program, stdin=listener, env=environment):
            with nginx(folder, SITE.format(folder=folder, temporary_paths=paths, site=site)):
                yield


@contextlib.contextmanager
def provider(bench: Bench, store: Path, port: int | None = None) -> Iterator[int]:
    port = port or free_port()
    with behind_nginx(port, bench.build / "sheaf.fcgi", SHEAF_DB=str(store)):
        yield port
