"""Runs the cmocka programs and the Python tests, and ends in one count of both."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

from support.programs import BUILD

HERE = Path(__file__).resolve().parent


def run_unit_programs():
    passed = failed = 0
    for source in sorted(HERE.glob("unit/*_test.c")):
        done = subprocess.run(
            [BUILD / "tests/unit" / source.stem],
            text=True,
            errors="replace",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        good = len(re.findall(r"^\[ +OK \]", done.stdout, re.M))
        passed += good
        if done.returncode:
            print(done.stdout)
            failed += max(1, len(re.findall(r"^\[ RUN +\]", done.stdout, re.M)) - good)
    return passed, failed


def main():
    patterns = sys.argv[1:]
    passed, failed = (0, 0) if patterns else run_unit_programs()
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{pattern}*" for pattern in patterns] or None
    result = unittest.TextTestRunner(stream=sys.stdout).run(loader.discover(str(HERE)))
    broken = {getattr(test, "test_case", test) for test, _ in result.failures + result.errors}
    for reason in sorted({reason for _, reason in result.skipped}):
        print("skipped:", reason)
    ran_and_broke = sum(isinstance(test, unittest.TestCase) for test in broken)
    passed += result.testsRun - ran_and_broke - len(result.skipped)
    failed += len(broken)
    skipped = f", {len(result.skipped)} skipped" if result.skipped else ""
    print(f"{passed} passed, {failed} failed{skipped}")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
