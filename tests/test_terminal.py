"""Terminals, pipes and full disks, across the commands."""

import contextlib
import os
import pty
import signal
import sqlite3
import subprocess

from support.programs import EXAMPLE, Case
from support.servers import serving

PRINTING = """--help; config; config name --json; export; export --as csv; status; status --quality
    source ls; list ls; list show estuary-school; list find estuary-school tides --json; log; diff 1
    search tides; query ASK{}; check --json; map --list --json; enrich --preview 1; enrich --json
    token create ann; token ls; convert page.html; validate page.html --json
    import {example} --json; import {example} --dry-run --json; harvest {base}/oai --info
    harvest {base}/oai --json --source h; crawl {base}/items/tides --delay 0 --json --source c"""


class Printing(Case):
    def each(self, open_output):
        self.store.run("import", EXAMPLE)
        self.store.run("index")
        base = self.enterContext(serving(self.store))
        self.store.run("export", "-o", "all.nt")
        (self.folder / "page.html").write_text(
            '<a about="urn:m" rel="http://www.openarchives.org/ore/terms/describes" href="urn:a">'
        )
        text = PRINTING.replace("{example}", str(EXAMPLE)).replace("{base}", base)
        for command in text.replace("\n", ";").split(";"):
            with self.subTest(command), open_output() as output:
                yield subprocess.run(
                    self.store.command(*command.split()),
                    stdout=output,
                    stderr=subprocess.PIPE,
                    text=True,
                    cwd=self.folder,
                )
        self.store.run("check")

    def test_a_full_disk_is_a_failure_that_is_told(self):
        for done in self.each(lambda: open("/dev/full", "w")):
            self.assertEqual(done.returncode, 1, done)
            self.assertIn("standard output: cannot write: No space left", done.stderr)

    def test_a_closed_pipe_ends_it_quietly(self):
        def closed_pipe():
            reader, writer = os.pipe()
            os.close(reader)
            return open(writer, "w")

        for done in self.each(closed_pipe):
            self.assertEqual(done.returncode, -signal.SIGPIPE, done)
            self.assertNotIn("pipe", done.stderr)


class Terminal(Case):
    @contextlib.contextmanager
    def on_terminal(self, *arguments, stdout=None, **variables):
        primary, secondary = pty.openpty()
        with subprocess.Popen(
            self.store.command(*arguments),
            stdout=stdout or secondary,
            stderr=secondary,
            env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables},
        ), open(primary, "rb", buffering=0) as terminal:
            os.close(secondary)
            yield terminal

    def read(self, terminal, until=None):
        seen = b""
        with contextlib.suppress(OSError):
            while not until or until not in seen:
                seen += terminal.read(1000)
        return seen

    def test_bold_type_unless_it_is_refused(self):
        self.store.run("import", EXAMPLE)
        for variables, is_bold in ({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False):
            with self.on_terminal("search", "tides", **variables) as terminal:
                seen = self.read(terminal)
            self.assertEqual((b"\033" in seen, b"hits" in seen), (is_bold, True))

    def test_long_work_shows_that_it_goes_on_but_not_in_a_pipe(self):
        self.store.load("id,title\na,A\n")
        with contextlib.closing(sqlite3.connect(self.store.path)) as writer:
            writer.execute("BEGIN IMMEDIATE")
            piped = subprocess.Popen(self.store.command("enrich"), stderr=subprocess.PIPE)
            with self.on_terminal("delete", "a") as terminal:
                seen = self.read(terminal, until=b"\rdelete: 0:00:0")
                writer.rollback()
                seen += self.read(terminal)
        self.assertRegex(seen, rb"\rdelete: 0:00:0.*\r +\rsheaf: (?s:.*)deleted 1 item\r\n$")
        self.assertNotIn(b"\r", piped.communicate()[1])
