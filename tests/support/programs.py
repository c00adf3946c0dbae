"""The built programs, and a test case that runs them in a folder of its own."""

import json
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SHEAF_BUILD", ROOT / "build/default")).resolve()
SHEAF = BUILD / "sheaf"
FCGI = BUILD / "sheaf.fcgi"
EXAMPLE = ROOT / "examples/hub.csv"
SHARED = ROOT.parent / "shared/data"

# A sanitizer's finding must not pass for one of sheaf's own statuses.
os.environ.update(ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99:print_stacktrace=1")
for variable in list(os.environ):
    if variable.lower().endswith("_proxy") or variable in ("SHEAF_DB", "SHEAF_BROKER"):
        del os.environ[variable]


def shared(path):
    """Third-party data. Without it a test is skipped, but in CI it fails."""
    if not (SHARED / path).exists():
        missing = AssertionError if os.environ.get("CI") else unittest.SkipTest
        raise missing("the third-party data in ../shared is absent")
    return SHARED / path


class Store:
    def __init__(self, path, program=SHEAF):
        self.path, self.program = path, program

    def command(self, *arguments):
        return [self.program, "--db", self.path, *map(str, arguments)]

    def run(self, *arguments, status=0, timeout=300, **options):
        done = subprocess.run(
            self.command(*arguments),
            capture_output=True,
            encoding="utf-8",
            cwd=self.path.parent,
            timeout=timeout,
            **options,
        )
        allowed = (0, 1, 3) if status is None else (status,)
        assert done.returncode in allowed, f"{arguments} gave {done.returncode}: {done.stderr}"
        return done

    def out(self, *arguments):
        return self.run(*arguments).stdout

    def on_terminal(self, *arguments):
        """The lines of a short output, when it goes to a terminal."""
        primary, secondary = pty.openpty()
        subprocess.run(self.command(*arguments), stdout=secondary, check=True)
        os.close(secondary)
        with open(primary, "rb", buffering=0) as terminal:
            return terminal.read(1000).decode().splitlines()

    def fails(self, *arguments, status=1):
        return self.run(*arguments, status=status).stderr

    def tally(self, *arguments, status=0):
        """The counts that are not zero in the summary of an import, harvest or crawl."""
        summary = json.loads(self.run(*arguments, "--json", status=status).stdout)
        return {key: value for key, value in summary.items() if isinstance(value, int) and value}

    def load(self, text, *arguments, name="rows.csv", status=0):
        (self.path.parent / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return self.run("import", name, *arguments, status=status)

    def lines(self, *arguments):
        text = self.out("export", "--as", "jsonl", *arguments)
        return [json.loads(line) for line in text.split("\n")[:-1]]

    def items(self, *arguments):
        """The export's lines, by an item's id or its identifier at its source."""
        return {
            line.get("source_identifier") or line["identifier"].split(":", 2)[2]: line
            for line in self.lines(*arguments)
        }

    def rows(self, *arguments):
        return [line.split("\t") for line in self.out(*arguments).splitlines()]

    def members(self, name, *arguments):
        return [row[1] for row in self.rows("list", "show", name, *arguments)]


class Case(unittest.TestCase):
    maxDiff = None

    @classmethod
    def new_store(cls):
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        return Store(Path(folder) / "test.db")

    def setUp(self):
        self.store = self.new_store()
        self.folder = self.store.path.parent
