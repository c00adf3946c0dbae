"""A served hub with a partner and replicas, on which commands are run, logged and killed."""

import json
import random
import shlex
import shutil
import signal
import subprocess
import time

from . import random_records
from .faults import Faults
from .programs import Store
from .servers import scripted, serving

DAY = 24 * 60 * 60
FORMATS = "oai_dc", "oai_ore", "mods"


def json_rows(store, *arguments):
    return json.loads(store.out(*arguments, "--json"))


def exported(store, prefix, *options):
    """The lines of an export by identifier; none if the store has never had the format."""
    done = store.run("export", "--as", "jsonl", "--format", prefix, *options, status=None)
    assert not done.returncode or prefix == "mods", done.stderr
    return {line["identifier"]: line for line in map(json.loads, done.stdout.splitlines())}


def contents(store):
    """What a store holds, apart from times and numbers."""
    found = {
        (prefix, *options, identifier): {**line, "datestamp": None, "origin": None}
        for prefix in ("oai_dc", "mods")
        for options in ([], ["--original"])
        for identifier, line in exported(store, prefix, *options).items()
    }
    for command in "map", "enrich":
        found[command] = [{**row, "id": None} for row in json_rows(store, command, "--list")]
    return found


class Hub:
    def __init__(self, case, seed, stack):
        self.case, self.random, self.log = case, random.Random(seed), []
        self.store = case.new_store()
        self.folder = self.store.path.parent
        self.faults = Faults(self.folder)
        self.partner = random_records.Partner()
        self.partner_url = stack.enter_context(scripted(self.partner)).url + "/oai"
        self.replicas = {spec: Store(self.folder / f"replica-{spec}.db") for spec in ("", "a")}
        self.was_restored = False  # since the replicas last harvested
        self.after_kill = None  # if set, the next command is killed, and this is called
        random_records.write_recipes(self.folder)
        self.token = self.store.out("token", "create", "keeper", "--admin").strip()
        self.base = stack.enter_context(serving(self.store, env=self.faults.environment()))
        self.run("config", "base-url", self.base)
        self.run("config", "page-size", 4)
        self.run("index")
        self.set_up_change_sets = len(json_rows(self.store, "log"))

    def pass_time(self):
        """Move all clocks on, so that no overlap of harvests can hide a missing datestamp."""
        self.faults.set_clock(self.faults.offset + 3 * DAY)
        now = time.gmtime(time.time() + self.faults.offset)
        self.partner.now = time.strftime("%Y-%m-%dT%H:%M:%SZ", now)

    def write(self, name, text):
        self.log.append(f"cat > {name} <<'END'\n{text}\nEND")
        (self.folder / name).write_text(text)
        return name

    def run(self, *arguments, may_fail=False, is_repeatable=True):
        """Run a command. With `may_fail`, it may be refused with status 1."""
        self.log.append(shlex.join(["sheaf", *map(str, arguments)]))
        expected = None
        if self.after_kill and is_repeatable:
            expected, may_fail = self.kill(arguments), True
        done = self.store.run(*arguments, status=None, env=self.faults.environment())
        self.log += [f"  # {line}" for line in done.stderr.splitlines()]
        self.case.assertTrue(may_fail or done.returncode != 1, done.stderr)
        if expected:
            self.assert_same(contents(self.store), expected, "killed and run again, and not killed")
        return done

    def kill(self, arguments):
        """Kill a command at a random write. Return what it makes of a copy if left to finish."""
        twin = self.copy("twin.db")
        counting = twin.run(*arguments, status=None, env=self.faults.killed_at_write(0))
        writes = int(counting.stderr.split()[-2])
        write = 1 + int(self.random.random() * writes)
        self.log.append(f"  # killed at write {write} of {writes}, and run again")
        done = subprocess.run(
            self.store.command(*arguments),
            cwd=self.folder,
            env=self.faults.killed_at_write(write),
            capture_output=True,
        )
        self.case.assertIn(done.returncode, (-signal.SIGKILL, counting.returncode), done.stderr)
        after_kill, self.after_kill = self.after_kill, None
        after_kill(self)
        return contents(twin)

    def copy(self, name, endings=("", "-wal", "-index", "-index-wal")):
        """Copy the store's files, which nothing writes to between commands."""
        for old in self.folder.glob(name + "*"):
            old.unlink()
        for ending in endings:
            path = self.folder / (self.store.path.name + ending)
            if path.exists():
                shutil.copy(path, self.folder / (name + ending))
        return Store(self.folder / name)

    def assert_same(self, first, second, what):
        """Compare two dictionaries, and show only the entries that differ."""
        lines = [
            f"{key}:\n    {first.get(key)}\n    {second.get(key)}"
            for key in {**first, **second}
            if first.get(key) != second.get(key)
        ]
        if lines:
            self.case.fail("\n".join([f"these differ: {what}", *lines[:3]]))

    def pick(self, choices):
        """One of the choices. With none, a name that the command will refuse."""
        return self.random.choice(list(choices) or ["999"])

    def chance(self, probability):
        return self.random.random() < probability

    def any_item(self):
        """An identifier, perhaps of a withheld or deleted item."""
        return self.pick(sorted(exported(self.store, "oai_dc", "--original")))

    def any_source(self):
        return self.pick(row[0] for row in self.store.rows("source", "ls"))
