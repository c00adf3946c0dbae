"""The harvester, against sheaf and against scripted repositories."""

from support import oai, rdf
from support.programs import EXAMPLE, Case
from support.servers import scripted, serving


def repository(pages):
    """A script that answers ListRecords from `pages`, by token; the first has None."""

    def script(request):
        verb = request.arguments["verb"]
        if verb == "ListRecords":
            request.reply(pages[request.arguments.get("resumptionToken")])
        else:
            request.reply(oai.envelope(f"<{verb}/>"))

    return script


class FromSheaf(Case):
    def test_changes_deletions_and_names_arrive(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        hub.run("config", "page-size", 7)
        with serving(hub) as base:
            command = "harvest", base + "/oai?verb=Identify", "--source", "hub"
            self.assertEqual(self.store.tally(*command), {"new": 60})
            hub.run("delete", "about")
            hub.load("id,title,set\ndrift,Renamed,Mes outils\n")
            self.assertEqual(
                self.store.tally(*command), {"changed": 1, "unchanged": 58, "deleted": 1}
            )
        items = self.store.items()
        self.assertTrue(items["oai:sheaf.invalid:about"]["deleted"])
        self.assertEqual(items["oai:sheaf.invalid:drift"]["dc"], {"title": ["Renamed"]})
        with serving(self.store) as base:
            names = oai.every(base, "ListSets", "//o:setName/text()")
        self.assertEqual(names[:2], ["A sheaf hub", "Mes outils"])

    def test_a_source_outlives_its_url(self):
        hub = self.new_store()
        hub.load("id\na\n")
        with serving(hub) as old, serving(hub) as new:
            self.store.run("harvest", old + "/oai", "--source", "s")
            self.assertIn(
                "source set-url s", self.store.fails("harvest", new + "/oai", "--source", "s")
            )
            self.store.run("source", "set-url", "s", new + "/oai")
            self.store.run("harvest", new + "/oai")
        self.assertEqual(self.store.rows("source", "ls"), [["s", "oai", "1", "0", new + "/oai"]])


class FromScripts(Case):
    def test_arguments_and_tokens_are_encoded_once(self):
        token = "a+b/c%2F&d=e:f|g h"
        with scripted(
            repository(
                {
                    None: oai.page(oai.record("1"), token=f"\n {token} "),
                    token: oai.page(oai.record("2"), token=" ", prefix=None),
                }
            )
        ) as server:
            self.store.run(
                "harvest",
                server.url + "/oai?site=1",
                "--set",
                "a:b",
                "--from",
                "2020-01-01",
                "--until",
                "2021-01-01",
                "-o",
                "out.jsonl",
            )
        self.assertIn(
            "/oai?site=1&verb=ListRecords&metadataPrefix=oai_dc&set=a%3Ab"
            "&from=2020-01-01&until=2021-01-01",
            server.requests,
        )
        self.assertEqual(list(self.store.items()), ["1", "2"])
        self.assertEqual(
            (self.folder / "out.jsonl").read_text(), self.store.out("export", "--as", "jsonl")
        )

    def test_a_bad_page_fails_and_earlier_ones_stay(self):
        (self.folder / "out.nt").write_text("old")
        first = oai.page(oai.record("1"), token="t")
        for second, cause in [
            (oai.page(oai.record("2"), oai.record("3"))[:-30], "cut short"),
            ("<!DOCTYPE html><p>Log in", "an HTML page"),
            (oai.error("badArgument"), "answered badArgument: so it goes"),
            (first, "go round in a circle"),
        ]:
            with scripted(repository({None: first, "t": second})) as server:
                errors = self.store.fails("harvest", server.url, "-o", "out.nt", "--retries", 0)
            self.assertRegex(errors, f"resumptionToken=t.*{cause}")
            self.assertEqual(set(self.store.items()), {"1"})
            self.assertEqual((self.folder / "out.nt").read_text(), "old")

    def test_no_records_is_success_whatever_the_status(self):
        with scripted(lambda request: request.reply(oai.error("noRecordsMatch"), 422)) as server:
            self.assertEqual(self.store.tally("harvest", server.url), {})

    def test_the_store_is_free_while_a_complete_map_is_fetched(self):
        def script(request):
            whole = request.server.url + "/whole"
            described = (
                f'<rdf:Description rdf:about="urn:a"><ore:isDescribedBy rdf:resource="{whole}"/>'
            )
            if request.route == "/whole":
                self.store.run("config", "page-size", 5)
                request.reply(f"<urn:a> <{rdf.ORE.aggregates}> <urn:m> .", media_type="text/turtle")
                return
            payload = (
                f'<rdf:RDF {rdf.XMLNS}><rdf:Description rdf:about="urn:map">'
                f'<dcterms:isPartOf rdf:resource="{whole}"/><ore:describes>{described}'
                "</rdf:Description></ore:describes></rdf:Description></rdf:RDF>"
            )
            repository({None: oai.page(oai.record("1", payload), prefix="oai_ore")})(request)

        with scripted(script) as server:
            for source in "a", "b":
                self.assertEqual(
                    self.store.tally(
                        "harvest", server.url, "--format", "oai_ore", "--source", source
                    ),
                    {"new": 1},
                )
        self.assertEqual(self.store.members("urn:a"), ["urn:m"])
        self.assertIn("several sources have urn:a", self.store.fails("delete", "urn:a"))

    def test_a_password_is_neither_shown_nor_stored(self):
        with scripted(repository({None: oai.page(oai.record(""), oai.record("1"))})) as server:
            errors = self.store.fails("harvest", server.url.replace("//", "//me:secret@"), status=3)
        self.assertNotIn("secret", errors)
        self.assertNotIn(b"secret", self.store.path.read_bytes())
