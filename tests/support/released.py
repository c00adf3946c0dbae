"""The released program, built from the project's own history. Run this module to build it."""

import fcntl
import os
import shutil
import subprocess
import unittest

from .programs import ROOT, Store

COMMIT = "19f6694f3ccf0bc75bf9ab65594cddfb78354050"
CACHE = ROOT / "build/released"

# The flags of the build under test, such as a sanitizer's, must not reach this one.
INHERITED = ("CFLAGS", "CPPFLAGS", "LDFLAGS", "MAKEFLAGS", "MFLAGS", "MAKELEVEL")


def is_in_history():
    """Tell whether this is a clone that has the commit, as a tarball or a shallow one has not."""
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        return False
    command = ["git", "-C", ROOT, "cat-file", "-e", COMMIT + "^{commit}"]
    return subprocess.run(command, capture_output=True).returncode == 0


def compile_in(folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    environment = {name: value for name, value in os.environ.items() if name not in INHERITED}
    for command in (
        ["git", "-C", ROOT, "archive", "-o", folder / "source.tar", COMMIT],
        ["tar", "-xf", "source.tar"],
        ["autoreconf", "--install"],
        ["./configure", "--quiet", "--disable-dependency-tracking", "CFLAGS=-O0"],
        ["make", "-s", f"-j{len(os.sched_getaffinity(0))}"],
    ):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{command} gave {done.returncode}: {done.stderr}"


def program():
    """Give the path of the released `sheaf`. The first caller builds it, and any others wait."""
    if not is_in_history():
        raise unittest.SkipTest("the released commit is not in this copy's git history")
    CACHE.mkdir(parents=True, exist_ok=True)
    folder = CACHE / COMMIT[:12]
    with open(CACHE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "finished").exists():
            compile_in(folder)
            (folder / "finished").touch()
    return folder / "sheaf"


class ReleasedStore(Store):
    """A store that is worked on with the released program."""

    def __init__(self, path):
        super().__init__(path)
        self.program = program()

    def command(self, *arguments):
        return [self.program, *super().command(*arguments)[1:]]


if __name__ == "__main__" and is_in_history():
    program()
