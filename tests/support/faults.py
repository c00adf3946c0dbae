"""The environment for a program whose clock steps, whose transactions are slow, or that dies."""

import os
import subprocess
from pathlib import Path


def preloading(name, folder):
    """Compile NAME.c into `folder`, and give the variables that load it into a program."""
    library, source = folder / f"{name}.so", Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source], check=True)
    return {
        "LD_PRELOAD": str(library),
        "ASAN_OPTIONS": os.environ["ASAN_OPTIONS"] + ":verify_asan_link_order=0",
    }


class Faults:
    def __init__(self, folder):
        self.preload, self.clock = preloading("faults", folder), folder / "offset"
        self.set_clock(0)

    def set_clock(self, offset):
        self.offset = offset
        draft = self.clock.with_suffix(".new")
        draft.write_text(str(offset))
        draft.replace(self.clock)

    def environment(self, before_stamp=0, after_stamp=0):
        return {
            **os.environ,
            **self.preload,
            "FAULT_CLOCK": str(self.clock),
            "FAULT_STAMP_MS": str(int(before_stamp * 1000)),
            "FAULT_COMMIT_MS": str(int(after_stamp * 1000)),
        }

    def without_sleep(self):
        """The environment for a program that only says how long it would wait."""
        return {**self.environment(), "FAULT_NO_SLEEP": "1"}

    def killed_at_write(self, write):
        """The environment for a program that is killed at that write. With 0 it counts them."""
        return {**self.environment(), "FAULT_KILL_AT_WRITE": str(write)}

    def killed_at_sync(self, number):
        """The environment for a program that dies at this one of its waits for the disk."""
        return {**self.environment(), "FAULT_KILL_AT_SYNC": str(number)}
