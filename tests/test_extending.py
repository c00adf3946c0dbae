"""The examples in docs/extending.md compile and work, when they are applied as the page says."""

import json
import re
import shlex
import shutil
import subprocess

from support import oai
from support.programs import BUILD, EXAMPLE, ROOT, Case, Store
from support.servers import fetch, scripted, serving

FOLDERS = "cli provider jobs feed ops harvester crawler pipeline lib".split()
BLOCK = r"\n\n```\w*\n(.*?)```"
NEW_FILE = re.compile(r"[Cc]reate\s`([^`]+)`:" + BLOCK, re.S)
INSERTION = re.compile(r"In `([^`]+)`, (before|after) the line with `([^`]+)`, add:" + BLOCK, re.S)
PAGE = (ROOT / "docs/extending.md").read_text()


def apply_examples(tree):
    """Make the page's edits, and give the names of the files that they touch."""
    for name, text in NEW_FILE.findall(PAGE):
        (tree / name).write_text(text)
    for name, side, sought, text in INSERTION.findall(PAGE):
        lines = (tree / name).read_text().splitlines(keepends=True)
        [place] = [number for number, line in enumerate(lines) if sought in line]
        lines.insert(place + (side == "after"), text)
        (tree / name).write_text("".join(lines))
    return {edit[0] for edit in NEW_FILE.findall(PAGE) + INSERTION.findall(PAGE)}


def make_variable(name):
    command = ["make", "-s", "--no-print-directory", f"--eval=show:;$(info $({name}))", "show"]
    return shlex.split(subprocess.check_output(command, cwd=BUILD, text=True))


def build(tree, touched):
    """Compile only what the edits bear on, and take all else from the build under test."""
    crosswalks = sorted((tree / "pipeline/derive/crosswalks").iterdir())
    embedded = [ROOT / "scripts/embed", *make_variable("embedded"), *crosswalks]
    (tree / "embedded.c").write_bytes(subprocess.check_output(embedded, cwd=tree))
    users_of_the_table = {"pipeline/sources/kinds.c", "ops/gather/gather.c"}
    sources = {name for name in touched if name.endswith(".c")} | users_of_the_table
    objects = [name for name in make_variable("sheaf_OBJECTS") if name[:-1] + "c" not in sources]
    compiler, *flags = make_variable("CC")
    command = [compiler, *flags, f"-I{tree}", f"-I{tree}/lib", "-Werror", "-o", tree / "sheaf"]
    for variable in "DEFS", "AM_CPPFLAGS", "CPPFLAGS", "AM_CFLAGS", "CFLAGS", "LDFLAGS":
        command += make_variable(variable)
    command += [tree / name for name in (*sources, "embedded.c")]
    done = subprocess.run(
        command + objects + make_variable("sheaf_LDADD"), cwd=BUILD, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


class Extended(Case):
    @classmethod
    def setUpClass(cls):
        cls.tree = cls.new_store().path.parent
        for folder in FOLDERS + ["scripts"]:
            shutil.copytree(ROOT / folder, cls.tree / folder, ignore=shutil.ignore_patterns("*.o"))
        cls.touched = apply_examples(cls.tree)
        build(cls.tree, cls.touched)

    def setUp(self):
        super().setUp()
        self.store = Store(self.store.path, self.tree / "sheaf")

    def test_the_new_files_are_listed_and_keep_to_the_layers(self):
        for name in self.touched:
            if name.endswith(".c") and not name.startswith("lib/"):
                self.assertIn(name, (self.tree / name.split("/")[0] / "files.am").read_text())
        subprocess.run([self.tree / "scripts/check-layers"], check=True)

    def test_the_format_is_recognised_and_gives_dublin_core(self):
        self.store.load(re.search(r"<book .*</book>", PAGE)[0], name="b1.xml")
        [line] = self.store.lines()
        self.assertEqual(line["dc"], {"title": ["Tides"], "creator": ["Harbour Office"]})
        original = self.store.out("export", "--format", "book", "--as", "xml")
        self.assertIn("<name>Tides</name>", original)

    def test_the_command_and_the_route_count_alike(self):
        self.store.run("import", EXAMPLE)
        self.store.run("delete", "tides")
        count = sum(not line["deleted"] for line in self.store.lines())
        done = self.store.run("count", "--json")
        self.assertEqual(done.stderr, f"sheaf: {count} items\n")
        self.assertEqual(json.loads(done.stdout), {"items": count})
        self.assertIn("there is no set none", self.store.fails("count", "--set", "none"))
        with serving(self.store) as base:
            self.assertEqual(json.loads(fetch(f"{base}/count").body), {"items": count})
            self.assertEqual(fetch(f"{base}/count?set=none").status, 404)
            self.store.run("delete", "estuary-school")
            self.assertEqual(json.loads(fetch(f"{base}/count").body), {"items": count - 1})

    def test_the_source_kind_gathers(self):
        answers = [oai.page(oai.record("1"), oai.record("2"))] * 2 + [oai.error("badVerb")]
        with scripted(lambda request: request.reply(answers.pop(0))) as server:
            self.assertEqual(self.store.tally("fetch", server.url), {"new": 2})
            self.assertEqual(self.store.tally("fetch", server.url), {"unchanged": 2})
            self.assertIn("it holds the error badVerb", self.store.fails("fetch", server.url))
        [[_, kind, items, *_]] = self.store.rows("source", "ls")
        self.assertEqual((kind, items), ("dump", "2"))
