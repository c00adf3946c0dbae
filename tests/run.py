"""Runs the cmocka programs, the Python tests and the fuzzers' inputs, and ends in one count."""

import io
import multiprocessing
import os
import re
import subprocess
import sys
import unittest
from collections import Counter
from pathlib import Path

from support.programs import BUILD

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "bench"))  # for its broker

# Much of the time goes on waiting: for a retry, a polite delay or the next second.
JOBS = 2 * len(os.sched_getaffinity(0))


def run_unit_program(source):
    done = subprocess.run(
        [BUILD / "tests/unit" / source.stem],
        text=True,
        errors="replace",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    count = Counter(passed=len(re.findall(r"^\[ +OK \]", done.stdout, re.M)))
    if done.returncode:
        count["failed"] = max(
            1, len(re.findall(r"^\[ RUN +\]", done.stdout, re.M)) - count["passed"]
        )
    return count, done.stdout if done.returncode else ""


def replay_inputs(folder):
    done = subprocess.run(
        [BUILD / "tests/fuzz/replay", "inputs"],
        cwd=folder,
        text=True,
        errors="replace",
        capture_output=True,
    )
    begun = done.stdout.splitlines()
    if not done.returncode:
        return Counter(passed=len(begun)), ""
    report = f"The last input: {''.join(begun[-1:])}\n{done.stderr}"
    return Counter(passed=len(begun[:-1]), failed=1), report


def run_module(source):
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{pattern}*" for pattern in sys.argv[1:]] or None
    report = io.StringIO()
    result = unittest.TextTestRunner(stream=report).run(loader.discover(str(HERE), source.name))
    broken = {getattr(test, "test_case", test) for test, _ in result.failures + result.errors}
    ran_and_broke = sum(isinstance(test, unittest.TestCase) for test in broken)
    count = Counter(
        passed=result.testsRun - ran_and_broke - len(result.skipped),
        failed=len(broken),
        skipped=len(result.skipped),
    )
    reasons = sorted({f"skipped: {reason}\n" for _, reason in result.skipped})
    return count, (report.getvalue() if broken else "") + "".join(reasons)


def run(source):
    runners = {".py": run_module, ".c": run_unit_program, "": replay_inputs}
    return source, *runners[source.suffix](source)


def main():
    patterns = sys.argv[1:] or [""]
    modules = sorted(HERE.glob("test_*.py"))
    programs = sorted(HERE.glob("unit/*_test.c"))
    # A pattern that is the name of a file needs no other file to be loaded.
    names = {source.stem for source in modules + programs}
    if names.issuperset(patterns):
        modules = [source for source in modules if any(word in source.stem for word in patterns)]
    sources = modules + [each for each in programs if any(word in each.stem for word in patterns)]
    if not sys.argv[1:] or "fuzz" in sys.argv[1:]:
        sources.append(HERE / "fuzz")
    total = Counter()
    with multiprocessing.Pool(JOBS) as pool:
        for source, count, report in pool.imap_unordered(run, sources):
            total += count
            if count.total():
                print(f"{report}{source.stem}: {'FAILED' if count['failed'] else 'ok'}", flush=True)
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
