"""A second sheaf that harvests the first with --mirror."""

from lxml import etree

from support import manual, oai
from support.programs import EXAMPLE, Case, Store
from support.repository import MODS
from support.servers import serving

FORMATS = "oai_dc", "oai_ore", "mods"


def served(base, prefix):
    """Each record's status and sets, and but for a map its payload."""
    return {
        oai.header(record, "identifier"): (
            record.xpath("o:header/@status", namespaces=oai.NS),
            sorted(record.xpath("o:header/o:setSpec/text()", namespaces=oai.NS)),
            [
                etree.tostring(payload, method="c14n", exclusive=True)
                for payload in record.xpath("o:metadata/*", namespaces=oai.NS)
                if prefix != "oai_ore"
            ],
        )
        for record in oai.records(base, prefix)
    }


class Replica(Case):
    def assert_replicated(self, *command):
        self.replica.run(*command)
        for prefix in FORMATS:
            self.assertEqual(served(self.second, prefix), served(self.first, prefix))
        for verb, path in ("ListSets", "//o:set"), ("ListMetadataFormats", "//o:metadataFormat"):
            path += "/*/text()"
            self.assertEqual(*(oai.every(base, verb, path) for base in (self.second, self.first)))
        for name in "reading", "estuary-school":
            name = f"oai:sheaf.invalid:{name}"
            self.assertEqual(self.replica.members(name), self.store.members(name))

    def test_formats_sets_order_and_deletions_are_kept(self):
        self.store.run("import", EXAMPLE)
        records = [oai.record(key, MODS, sets=["x:y"]) for key in "abc"]
        self.store.load(oai.page(*records, prefix="mods"), "--source", "s", name="mods.xml")
        self.store.run("list", "create", "reading")
        self.store.run("list", "add", "reading", "https://example.org/1", "tides", "tides")
        self.store.run("delete", "c")
        self.first = self.enterContext(serving(self.store))
        self.store.run("config", "base-url", self.first)

        self.replica = Store(self.folder / "replica.db")
        lines = [line for line in manual.examples("docs/feed.md") if "--mirror" in line]
        manual.run(lines, self.folder, {"https://hub.example.org": self.first})
        self.second = self.enterContext(serving(self.replica))
        self.assert_replicated("check")

        self.store.run("list", "move", "reading", 1, 3)
        self.store.run("delete", "a", "tides")
        moved = oai.page(oai.record("b", MODS, sets=["z"]), prefix="mods")
        self.store.load(moved, "--source", "s", name="mods.xml")
        self.store.load("id,title,set\nnew,New,fresh\n")
        self.assert_replicated("harvest")
