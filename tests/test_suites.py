"""The public RDFa and RDF/XML test suites and real maps, through `sheaf convert`."""

import csv
import logging
import subprocess
from concurrent.futures import ThreadPoolExecutor

import rdflib
from rdflib.compare import isomorphic
from support import rdf
from support.programs import SHEAF, Case, shared

# docs/rdfa.md gives the reason for each.
RDFA_FAILURES = {
    "rdfa1.0/xhtml1/0211.xhtml",
    "rdfa1.1/xhtml1/0180.xhtml",
    "rdfa1.1/xhtml1/0295.xhtml",
    "rdfa1.1/xml/0180.xml",
    "rdfa1.1/xml/0295.xml",
}
SYNTAXES = {".html": "html", ".xhtml": "xhtml", ".xml": "xhtml", ".rdf": "rdf"}


def rows(path):
    with shared(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def convert(path, base, *options):
    done = subprocess.run(
        [SHEAF, "convert", path, "--base", base, *options], capture_output=True, timeout=60
    )
    assert done.returncode in (0, 1), f"{path} gave {done.returncode}: {done.stderr}"
    return done


def graph_of(done):
    return rdflib.Graph().parse(data=done.stdout, format="nt")


class Suites(Case):
    def setUp(self):
        # rdflib logs each literal that does not fit its datatype.
        logging.disable(logging.WARNING)
        self.addCleanup(logging.disable, logging.NOTSET)

    def failures(self, folder, tests, expected_syntax):
        sample = tests[::10]

        def run(test):
            path = folder / test["input"]
            detected = convert(path, test["base"])
            # Both ways lead to one reader, and starting the program is most of the cost.
            if test in sample:
                named = convert(path, test["base"], "--syntax", SYNTAXES[path.suffix])
                self.assertEqual(named.returncode, detected.returncode, path)
                self.assertEqual(named.stdout, detected.stdout, path)
            return detected

        def passes(test, done):
            if not (folder / test["expected"]).is_file():
                return done.returncode == 1
            expected = rdflib.Graph().parse(
                folder / test["expected"], format=expected_syntax, publicID=test["base"]
            )
            return done.returncode == 0 and isomorphic(graph_of(done), expected)

        with ThreadPoolExecutor(4) as pool:
            results = zip(tests, pool.map(run, tests))
            return {test["input"] for test, done in results if not passes(test, done)}

    def test_rdfa(self):
        core = [
            test
            for test in rows("rdfa-suite/manifest.tsv")
            if test["optional_feature"] == "none" and "invalid" not in test["suite"]
        ]
        self.assertEqual(len(core), 771)
        self.assertEqual(self.failures(shared("rdfa-suite"), core, "turtle"), RDFA_FAILURES)

    def test_rdfxml(self):
        tests = rows("rdfxml-suite/manifest.tsv")
        self.assertEqual(len(tests), 166)
        self.assertEqual(self.failures(shared("rdfxml-suite"), tests, "nt"), set())

    def test_real_maps(self):
        # rapper, which counted the rest, gives up on parts of these two.
        irregular = {
            "foresite-testcase.xml": (14, [b"U+00A0", b"info://figure%3Afigure1"]),
            "spec-complete.nt": (35, [b"relative"]),
        }
        for row in rows("maps/SOURCES.tsv"):
            if row["syntax"] not in ("rdfxml", "rdfa", "turtle", "ntriples"):
                continue
            with self.subTest(row["file"]):
                done = convert(shared("maps") / row["file"], "http://example.org/map")
                if row["triples"] == "n/a":
                    self.assertEqual(done.returncode, 1)
                    self.assertIn(b"prefix", done.stderr)
                    continue
                count, warnings = irregular.get(row["file"]) or (int(row["triples"]), [])
                self.assertEqual((done.returncode, len(rdf.serdi(done.stdout))), (0, count))
                for warning in warnings:
                    self.assertIn(warning, done.stderr)
                self.assertEqual(done.stderr.count(b"\n"), len(warnings))
