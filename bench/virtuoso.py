"""Debian's Virtuoso on loopback, as a peer."""

from __future__ import annotations

import contextlib
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import servers
from measuring import measure, require

SETTINGS = """
[Database]
DatabaseFile = v.db
TransactionFile = v.trx
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = {data}
NumberOfBuffers = 170000
MaxDirtyBuffers = 130000
MaxQueryMem = 2G
TransMaxMemory = 2000000000
[HTTPServer]
ServerPort = 127.0.0.1:{http}
[SPARQL]
ResultSetMaxRows = 10000000
"""


@dataclass
class Virtuoso:
    pid: int
    sql: int
    http: int

    def load(self, triples: Path, graph: str) -> float:
        script = f"ld_add('{triples}', '{graph}'); rdf_loader_run(); checkpoint;"
        return measure("isql-vt", f"127.0.0.1:{self.sql}", "dba", "dba", f"exec={script}").seconds

    def peak_mb(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6

    def command(self, query: str, graph: str) -> list[str | Path]:
        return [
            *("curl", "-fsS", "-H", "Accept: text/tab-separated-values"),
            *("--data-urlencode", f"query={query}", "-d", f"default-graph-uri={graph}"),
            f"http://127.0.0.1:{self.http}/sparql",
        ]


@contextlib.contextmanager
def running(data: Path) -> Iterator[Virtuoso]:
    sql, http = servers.free_port(), servers.free_port()
    with tempfile.TemporaryDirectory(dir=data) as name:
        folder = Path(name)
        (folder / "virtuoso.ini").write_text(SETTINGS.format(sql=sql, http=http, data=data))
        with open(folder / "log", "w") as log, servers.running(
            "virtuoso-t", "+foreground", cwd=folder, stdout=log, stderr=subprocess.STDOUT
        ) as process:
            while "Server online" not in (said := (folder / "log").read_text()):
                require(process.poll() is None, f"Virtuoso did not start: {said}")
                time.sleep(0.2)
            yield Virtuoso(process.pid, sql, http)
