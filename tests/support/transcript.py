"""Running a script of commands and requests with one build of sheaf, and recording the results.

The clock stands still within a step and moves on by a minute for the next, so two runs of a
script give the same dates. Two runs in one folder, with one `Places`, also share paths and ports.
"""

import contextlib
import gzip
import hashlib
import json
import os
import re
import shlex
import sqlite3
import subprocess
import urllib.parse
from collections import Counter, namedtuple
from pathlib import Path

from .faults import preloading
from .servers import fetch, running

START = 1709280000  # 2024-03-01T08:00:00Z

# `folder` is empty, `remote` is a scripted server, and `port` is free for the hub.
Places = namedtuple("Places", "folder remote port")

# These checksums take in a store's random id: that of a resumption token, and of some ETags.
CHECKSUM = re.compile(r'((?:\d+\.){10}|-id\)-|W/"[0-9a-f]+-)[0-9a-f]{8}\b')


def frozen_environment(folder):
    """Compile frozen.c into `folder`, and give the environment of a program that uses it."""
    return {**os.environ, **preloading("frozen", folder), "FROZEN_CLOCK": str(folder / "now")}


def readable(data):
    if data.startswith(b"\x1f\x8b"):
        return "(gzip)\n" + readable(gzip.decompress(data))
    return data.decode(errors="backslashreplace")


def cell(value):
    return f"bytes:{hashlib.sha256(value).hexdigest()[:16]}" if isinstance(value, bytes) else value


class Transcript:
    """`steps` has the result of each step as text, under the name "SCENE: WHAT WAS DONE"."""

    def __init__(self, program, places, environment):
        self.program, self.environment = program, environment
        self.folder, self.server, self.port = places
        self.hub, self.remote = f"http://127.0.0.1:{self.port}", self.server.url
        self.scene = ""
        self.steps = {}
        self.repeats = Counter()
        self.now = START
        self.owners = {}  # of access tokens
        self.placeholders = {
            str(self.folder): "FOLDER",
            str(program.parent): "BUILD",
            self.hub: "$HUB",
            self.remote: "$REMOTE",
        }

    def tick(self):
        self.now += 60
        clock = Path(self.environment["FROZEN_CLOCK"])
        clock.with_suffix(".new").write_text(str(self.now))
        clock.with_suffix(".new").replace(clock)

    def query(self, store, sql):
        uri = (self.folder / store).as_uri() + "?mode=rw"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as db:
            db.text_factory = readable
            cursor = db.execute(sql)
            return [dict(zip((column[0] for column in cursor.description), row)) for row in cursor]

    def learn_random_ids(self, store):
        sql = "SELECT key, value FROM setting WHERE key IN ('store-id', 'log-id')"
        for row in self.query(store, sql):
            self.placeholders[row["value"]] = f"({row['key']})"
            self.placeholders["." + row["value"][:8]] = f".({row['key']})"

    def normalised(self, text):
        for actual, placeholder in self.placeholders.items():
            text = text.replace(actual, placeholder)
        return CHECKSUM.sub(r"\1(checksum)", text)

    def record(self, what, text):
        name = f"{self.scene}: {self.normalised(what)}"
        self.repeats[name] += 1
        if self.repeats[name] > 1:
            name += f" (#{self.repeats[name]})"
        self.steps[name] = self.normalised(text)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def expand(self, text):
        return text.replace("$HUB", self.hub).replace("$REMOTE", self.remote)

    def execute(self, command, stdin=b"", **variables):
        self.tick()
        return subprocess.run(
            command,
            input=stdin,
            capture_output=True,
            cwd=self.folder,
            env={**self.environment, **variables},
            timeout=300,
        )

    def record_process(self, what, done, more=""):
        # Any other status is a crash or a sanitizer's finding, even if both programs give it.
        assert done.returncode in (0, 1, 2, 3), f"{what} gave {done.returncode}: {done.stderr}"
        out, errors = readable(done.stdout), readable(done.stderr)
        self.record(what, f"exit {done.returncode}\nstdout:\n{out}stderr:\n{errors}{more}")

    def run(self, script, stdin="", store="sheaf.db"):
        """Run each line as the arguments of a command, and give the last one's output.

        A line that starts with "!" must fail, and any other must not. The file of -o is recorded.
        """
        for line in map(str.strip, script.strip().splitlines()):
            arguments = shlex.split(self.expand(line.removeprefix("!")))
            done = self.execute([self.program, *arguments], stdin.encode(), SHEAF_DB=store)
            has_failed = done.returncode in (1, 2)
            assert has_failed == line.startswith("!"), f"{self.program} {line}: {done.stderr}"
            written = ""
            if "-o" in arguments and done.returncode in (0, 3):
                path = self.folder / arguments[arguments.index("-o") + 1]
                written = f"file:\n{readable(path.read_bytes())}"
            self.record_process(line.lstrip("! "), done, written)
        return readable(done.stdout)

    def attempt(self, line, store):
        """Run a command that only one of the programs need accept."""
        arguments = shlex.split(self.expand(line))
        self.record_process(line, self.execute([self.program, *arguments], SHEAF_DB=store))

    def new_token(self, arguments, store="sheaf.db"):
        done = self.execute([self.program, "token", "create", *arguments.split()], SHEAF_DB=store)
        token = re.search(r"[\w-]{32,}", done.stdout.decode())[0]
        self.owners[token] = arguments.split()[0]
        self.placeholders[token] = "(token)"
        self.placeholders[hashlib.sha256(token.encode()).hexdigest()] = "(token's hash)"
        self.record_process(f"token create {arguments}", done)
        return token

    def cgi(self, path, query=""):
        variables = dict(SHEAF_DB="sheaf.db", PATH_INFO=path, QUERY_STRING=query)
        done = self.execute([self.program.with_suffix(".fcgi")], REQUEST_METHOD="GET", **variables)
        self.record_process(f"CGI {path}?{query}", done)

    @contextlib.contextmanager
    def serving(self, store="sheaf.db"):
        """Serve a store at $HUB, and record the server's messages at the end."""
        self.learn_random_ids(store)
        command = [self.program, "--db", store, "serve", "--listen", f"127.0.0.1:{self.port}"]
        options = dict(cwd=self.folder, env=self.environment, stderr=subprocess.PIPE, text=True)
        with running(command, **options) as process:
            first = process.stderr.readline()
            assert "serving" in first, first
            yield
            process.terminate()
            self.record("serve", first + process.stderr.read())

    def send(self, method, path, body=None, token=None, **headers):
        """Make one request of the hub, and give the reply. A dictionary goes as JSON."""
        self.tick()
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        what = " ".join([method, path, *(f"[{name}: {value}]" for name, value in headers.items())])
        if isinstance(body, dict):
            body, headers["Content-Type"] = json.dumps(body), "application/json"
        if token:
            headers["Authorization"] = f"Bearer {token}"
            what += f" as {self.owners[token]}"
        body = self.expand(body).encode() if isinstance(body, str) else body
        url = self.hub + urllib.parse.quote(self.expand(path), safe="/?&=%:*+,")
        reply = fetch(url, method, body, headers)
        # The Date is libmicrohttpd's. http.client has checked the length by reading the body.
        kept = [pair for pair in reply.headers.items() if pair[0] not in ("Date", "Content-Length")]
        head = "".join(f"{name}: {value}\n" for name, value in kept)
        self.record(what, f"HTTP {reply.status}\n{head}\n{readable(reply.body)}")
        return reply

    def get(self, paths, **headers):
        """Ask for the path on each line."""
        for path in paths.strip().splitlines():
            self.send("GET", path.strip(), **headers)

    def requests_made(self):
        """Record what the remote server was asked since the last call."""
        self.record("requests made", "".join(f"{path}\n" for path in sorted(self.server.requests)))
        self.server.requests.clear()

    def tables(self, store="sheaf.db"):
        """Record all that a store holds, as one step: a line for each row of each table."""
        self.learn_random_ids(store)
        lines = [f"version {self.query(store, 'PRAGMA user_version')[0]['user_version']}"]
        names = "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name"
        for table in (row["name"] for row in self.query(store, names)):
            for row in self.query(store, f"SELECT * FROM {table}"):
                values = " ".join(f"{column}={cell(value)!r}" for column, value in row.items())
                lines.append(f"{table}: {values}")
        self.record(f"tables of {store}", "\n".join(lines) + "\n")
