"""The manual says what the program does."""

import base64
import re
import shutil
import subprocess
import sys

from support import manual, oai
from support.crawling import map_page
from support.programs import BUILD, EXAMPLE, ROOT, SHEAF, Case, Store
from support.servers import fetch, scripted, serving

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]
NEED_SERVERS = {"docs/hubzero.md", "docs/queue.md", "docs/feed.md"}  # their own tests run these
MODS = '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>T</title></titleInfo></mods>'
EDM = """<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <x:template match="/"><rdf:RDF><rdf:Description rdf:about="">
  <rdf:value><x:value-of select="."/></rdf:value></rdf:Description></rdf:RDF></x:template>
</x:stylesheet>"""


class Examples(Case):
    def lay_out(self, folder, base):
        """The files that the examples name."""
        cache = base64.urlsafe_b64encode(f"#oai_dc#{base}/oai".encode()).decode().rstrip("=")
        maps = {
            name: fetch(f"{base}/items/tides/map.{name}").body for name in ("rdf", "atom", "jsonld")
        }
        for name, content in {
            "hub.csv": EXAMPLE.read_bytes(),
            "books.tsv": "No.\tAuthor\n1\tA\n",
            "records/one.xml": oai.dc("One"),
            "page-1.xml": oai.page(oai.record("1", MODS), prefix="mods"),
            f".cache/metha/{cache}/2020-01-31-00000000.xml": oai.page(oai.record("1")),
            "page.html": map_page("a"),
            "map.rdf": maps["rdf"],
            "map.atom": maps["atom"],
            "manifest.json": maps["jsonld"],
            "bundle.jsonld": '{"@context": {}}',
            "context.json": '{"@context": {}}',
            "parts.rq": "CONSTRUCT WHERE { ?whole ore:aggregates ?part }",
            "mods-to-edm.xsl": EDM,
        }.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        shutil.copytree(ROOT / "examples", folder / "examples")

    def check(self, page, book):
        folder = self.new_store().path.parent
        store, lines = Store(folder / "sheaf.db"), manual.examples(page)
        store.run("import", EXAMPLE)
        if not any("create reading" in line or '"reading"' in line for line in lines):
            store.run("list", "create", "reading")
        if page == "docs/sparql.md":
            store.run("index")
        with serving(store) as base:
            self.lay_out(folder, base)
            store.run("import", "page-1.xml", "--source", "library")
            hosts = "http://127.0.0.1:8080 https://hub.example.org https://repository.example.org"
            replacements = dict.fromkeys(hosts.split(), base) | {
                "curl -H 'Host: hub.example.org' 'http://127.0.0.1/": f"curl '{base}/",
                "https://example.org/books": book,
                "URL=context.json": "https://example.org/context=context.json",
                "/var/backups/sheaf": ".",
                "sheaf crawl": "sheaf crawl --delay 0",
                '"$next"': '"$(sheaf list show reading | cut -f3 | head -n1)"',
            }
            manual.run(lines, folder, replacements)

    def test_each_pages_examples_run(self):
        book = self.enterContext(scripted(lambda r: r.reply("<title>B</title>", 200, "text/html")))
        for page in PAGES:
            if manual.examples(page) and page not in NEED_SERVERS:
                with self.subTest(page):
                    self.check(page, book.url)


class Reference(Case):
    def test_links_lead_somewhere_and_the_readme_lists_each_page(self):
        def anchors(path):
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            return [re.sub(r"[^\w -]", "", line).lower().replace(" ", "-") for line in headings]

        for page in PAGES:
            prose = re.sub(r"(?m)^    .*|`[^`\n]*`", "", (ROOT / page).read_text())
            for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
                target = (ROOT / page).parent / name if name else ROOT / page
                self.assertTrue(target.exists(), (page, name))
                self.assertTrue(not anchor or anchor in anchors(target), (page, name, anchor))
        for page in PAGES[1:]:
            self.assertIn(f"]({page})", (ROOT / "README.md").read_text())
            self.assertIn(page, (ROOT / "docs/files.am").read_text())

    def test_each_source_file_that_is_named_exists(self):
        for page in set(PAGES) - {"docs/extending.md"}:  # that one adds files of its own
            for name in re.findall(r"`([a-z]+/[\w/-]+\.(?:[ch]|py))`", (ROOT / page).read_text()):
                self.assertTrue((ROOT / name).exists(), (page, name))

    def test_each_option_that_is_named_exists(self):
        known = set(re.findall(r"Fl -([a-z-]+)", (ROOT / "man/sheaf.1").read_text()))
        for page in PAGES:
            for command in re.findall(r"`sheaf ([^`]*)`", (ROOT / page).read_text()):
                self.assertLessEqual(set(re.findall(r"--([a-z-]+)", command)), known, page)

    def test_the_manual_page_has_the_help_of_each_command(self):
        renewed = subprocess.check_output([sys.executable, ROOT / "scripts/write-manual", SHEAF])
        self.assertTrue(
            renewed.decode() == (ROOT / "man/sheaf.1").read_text(),
            "man/sheaf.1 is not as the help has it; renew it with scripts/write-manual",
        )

    def test_completion(self):
        script = """. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _sheaf "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
        for typed, expected in {
            "ha": "harvest",
            "li": "list",
            "--db x.db list s": "show sort",
            "queue c": "crawl cancel",
            "harvest --fo": "--format --force",
            "list show x --re": "--reverse",
            "export --as j": "jsonld jsonl",
            "export -o j": "",
            "config ba": "base-url",
            "import h": "",
        }.items():
            words = ["bash", "-c", script, "", ROOT / "etc/bash/sheaf", BUILD / "sheaf"]
            found = subprocess.check_output(words + typed.split(), text=True)
            self.assertEqual(found.strip(), expected, typed)
