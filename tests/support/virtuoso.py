"""A Virtuoso server of the test's own on loopback."""

import contextlib
import json
import subprocess
import tempfile
import urllib.parse
from pathlib import Path

from .servers import fetch, free_port, wait_for

SETTINGS = """
[Database]
DatabaseFile = v.db
TransactionFile = v.trx
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
[HTTPServer]
ServerPort = 127.0.0.1:{http}
[SPARQL]
ResultSetMaxRows = 1000000
"""


class Virtuoso:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"
        self.graph_store = f"http://dba:dba@127.0.0.1:{port}/sparql-graph-crud-auth"

    def select(self, query):
        arguments = urllib.parse.urlencode({"query": query, "format": "json"})
        reply = fetch(f"{self.url}/sparql?{arguments}")
        assert reply.status == 200, reply
        return json.loads(reply.body)["results"]["bindings"]


@contextlib.contextmanager
def virtuoso():
    with tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        (folder / "virtuoso.ini").write_text(SETTINGS.format(sql=free_port(), http=port))
        with open(folder / "log", "w") as log, subprocess.Popen(
            ["virtuoso-t", "+foreground"], cwd=folder, stdout=log, stderr=log
        ) as process:
            try:
                wait_for(lambda: "Server online" in (folder / "log").read_text(), seconds=120)
                yield Virtuoso(port)
            finally:
                process.kill()
