"""Maps as they are really published: what is gathered of them, and what is served again."""

import json

from lxml import etree
from rdflib import URIRef

from support import oai, rdf
from support.programs import EXAMPLE, Case
from support.servers import fetch, scripted, serving
from support.turtle_maps import HEAD, MAP, both_ways, proxies


class Wild(Case):
    def load(self, text, *options, name="map.ttl"):
        return self.store.load(HEAD + text, *options, name=name).stderr

    def members(self, aggregation="a"):
        iris = self.store.members(f"http://example.org/{aggregation}")
        return "".join(iri.removeprefix("http://example.org/") for iri in iris)


class Chains(Wild):
    FIRST = "<a> iana:first <p1> ."

    def test_a_sound_chain_needs_no_warning(self):
        self.assertNotIn("warning", self.load(proxies(self.FIRST + both_ways(1, 2, 3, 4))))
        self.assertEqual(self.members(), "1234")

    def test_each_fault_gives_every_member_and_names_a_proxy(self):
        last = "<a> iana:last <p4> ."
        for links, order, warning in [
            (both_ways(1, 2, 3, 4), "1234", "no iana:first; the proxy .*/p1"),
            (
                self.FIRST + both_ways(1, 2) + both_ways(3, 4),
                "1234",
                "nothing leads to the proxy .*/p3",
            ),
            (self.FIRST + last + both_ways(3, 4) + "<p2> iana:next <p9> .", "1234", "/p2"),
            (
                self.FIRST + "<p1> iana:next <p9> . <p9> iana:next <p2> ." + both_ways(2, 3, 4),
                "1234",
                "/p9, which is not described",
            ),
            (
                self.FIRST + "<p1> iana:next <p4> ." + both_ways(1, 2, 3),
                "1234",
                "forks: .*/p1 leads to both",
            ),
            (self.FIRST + both_ways(1, 2, 3, 4, 1), "1234", "/p1 is reached twice"),
            (last + both_ways(1, 2, 3, 4, 1), "1234", "/p1 is reached twice"),
            (
                self.FIRST + "<p2> iana:next <p2> ." + both_ways(1, 2, 3, 4),
                "1234",
                "/p2 links to itself",
            ),
            (
                self.FIRST + "<p1> iana:next <p2> . <p2> iana:next <p3> . <p3> iana:next <p4> .",
                "1234",
                "/p3 links to .* does not link back",
            ),
            (
                "<p4> iana:previous <p3> . <p3> iana:previous <p2> . <p2> iana:prev <p1> .",
                "1234",
                "does not link back",
            ),
            (self.FIRST + both_ways(1, 2), "1234", None),
            ("", "3142", None),
        ]:
            errors = self.load(proxies(links))
            self.assertEqual(self.members(), order, links)
            self.assertRegex(errors, warning or "^sheaf: map.ttl", links)


class Habits(Wild):
    LITERALS = """@prefix old: <http://www.openarchives.org/ore/terms#> .
        <a> old:aggregates " http://example.org/1 ", "no IRI"; iana:first <p2> .
        <p2> old:proxyFor "http://example.org/2"; iana:next <p1> .
        <p1> ore:proxyFor "http://example.org/1"; iana:previous <p2> .
        <3> ore:isAggregatedBy "http://example.org/a" ."""

    def test_literals_and_old_spellings_are_understood_and_exported_as_they_came(self):
        errors = self.load(self.LITERALS)
        self.assertEqual(self.members(), "213")
        self.assertRegex(errors, '(?s)"no IRI" of .* is no IRI.*no Resource Map')
        rdf.assert_same(
            rdf.serdi(self.store.out("export")), rdf.serdi(HEAD + self.LITERALS, "turtle")
        )

    def test_served_again_they_are_in_ores_own_terms(self):
        self.load(self.LITERALS)
        with serving(self.store) as base:
            graph = rdf.serdi(fetch(base + "/items/_1/map.nt").body)
        aggregation = URIRef("http://example.org/a")
        members = [URIRef(f"http://example.org/{n}") for n in "213"]
        self.assertLessEqual(set(members), set(graph.objects(aggregation, rdf.ORE.aggregates)))
        self.assertEqual(rdf.chain(graph, aggregation), list(map(str, members[:2])))

    def test_a_newer_map_replaces_the_members(self):
        self.load(MAP + "<a> ore:aggregates <1>, <2> .")
        self.load(MAP + "<a> ore:aggregates <3>, <1> .")
        self.assertEqual(self.members(), "31")
        self.assertNotIn("example.org/2", self.store.out("export"))

    def test_proxies_in_files_of_their_own_join_their_aggregation(self):
        files = {
            "list.ttl": '<a> dc:title "List"; dc:creator [ foaf:name "Ann" ]; iana:first <p1> .',
            "two.ttl": "<p2> ore:proxyFor <2>; ore:proxyIn <a>; iana:prev <p1> .",
            "one.ttl": "<p1> ore:proxyFor <1>; ore:proxyIn <a>; iana:next <p2> .",
        }
        for _ in range(2):
            summaries = [self.load(text, name=name) for name, text in files.items()]
            self.assertEqual(self.members(), "12")
        self.assertEqual([" 1 unchanged" in summary for summary in summaries], [True] * 3)
        self.load(files["one.ttl"].replace("<1>", "<9>"), name="one.ttl")
        self.assertEqual(self.members(), "92")
        self.assertEqual(self.store.lines()[0]["dc"], {"title": ["List"], "creator": ["Ann"]})

    def test_a_proxy_in_a_file_of_its_own_leaves_with_the_links_to_it(self):
        def proxy(number, links):
            return f"<p{number}> ore:proxyFor <{number}>; ore:proxyIn <a>; {links} ."

        self.load("<a> iana:first <p1>; iana:last <p3> .")
        self.load(proxy(1, "iana:next <p2>"))
        self.load(proxy(2, "iana:prev <p1>; iana:next <p3>"))
        self.load(proxy(3, "iana:prev <p2>"))
        self.load(proxy(1, "iana:next <p3>"))
        self.assertIn("no longer leads to the proxy", self.load(proxy(3, "iana:prev <p1>")))
        self.assertEqual(self.members(), "13")

    def test_a_mention_in_anothers_map_leaves_a_stored_map_alone(self):
        self.load(MAP + "<a> ore:aggregates <1>, <b> .")
        for mention in (
            "<a> ore:aggregates <b>",
            "<a> ore:aggregates <b>, <9>",
            "<m> ore:describes <a>",
        ):
            self.load(f"<n> ore:describes <b> . <b> ore:aggregates <2> . {mention} .")
            self.assertEqual((self.members(), self.members("b")), ("1b", "2"), mention)

    def test_an_aggregation_is_known_by_small_signs(self):
        for text, name, members in [
            ("<a> a <http://www.openarchives.org/ore/terms#Aggregation> .", "a", ""),
            ('<1> ore:isAggregatedBy <b> . <b> dc:title "B" .', "b", "1"),
            (
                "<p> ore:proxyFor <1>; ore:proxyIn <c> . <q> ore:proxyFor <2>; ore:proxyIn <d> .",
                "d",
                "2",
            ),
            ("<e> ore:aggregates <w/Category:OAI-PMH> .", "e", "w/Category:OAI-PMH"),
        ]:
            self.load(text)
            self.assertEqual(self.members(name), members)

    def test_a_whole_hubs_export_comes_back_as_its_items(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        triples = hub.out("export")
        self.assertEqual(self.store.load(triples, name="all.nt").stderr.count(" 60 new"), 1)
        rdf.assert_same(rdf.serdi(self.store.out("export")), rdf.serdi(triples))
        for each in json.loads(hub.out("list", "ls", "--json")):
            self.assertEqual(
                self.store.members(each["aggregation"]), hub.members(each["identifier"])
            )

    def test_an_empty_file_or_only_part_of_a_map_is_refused(self):
        for text, cause in [
            ("", "this has no statements"),
            (MAP + "<m> dcterms:isPartOf <all> . <a> ore:isDescribedBy <all> .", "only a part of"),
        ]:
            self.assertIn(cause, self.store.load(HEAD + text, name="map.ttl", status=1).stderr)

    def test_a_response_is_known_after_stray_text_and_in_utf_16(self):
        page = oai.page(oai.record("1"))
        for data in f"Warning, at line 3\n{page}".encode(), (
            "\ufeff" + page.replace("UTF-8", "UTF-16")
        ).encode("utf-16-be"):
            self.store = self.new_store()
            self.store.load(data, name="page")
            self.assertEqual(list(self.store.items()), ["1"])


class DSpace(Wild):
    def entry(self, number):
        handle = f"http://example.org/handle/{number}"
        links = "".join(
            f'<atom:link rel="{rdf.ORE.aggregates}" href="{handle}/{name}" title="{name}"/>'
            for name in ("z z.pdf", "a.txt")
        )
        return f"""<atom:entry xmlns:atom="http://www.w3.org/2005/Atom" {rdf.XMLNS}
            xmlns:oreatom="http://www.openarchives.org/ore/atom/">
            <atom:id>{handle}/ore.xml</atom:id>
            <atom:link rel="{rdf.ORE.describes}" href="{handle}"/>
            <atom:link rel="self" href="{handle}/ore.xml#atom"/>
            <atom:updated>2011-02-03T04:05:06Z</atom:updated>
            <atom:title>Thesis {number}</atom:title>
            {links}<oreatom:triples><rdf:Description rdf:about="http://example.org/loose">
            <dcterms:description>ORIGINAL</dcterms:description></rdf:Description></oreatom:triples>
            </atom:entry>"""

    def test_atom_under_the_prefix_ore_is_harvested_with_one_warning(self):
        page = oai.page(*[oai.record(n, self.entry(n)) for n in range(3)], prefix="ore")
        with scripted(lambda request: request.reply(page)) as server:
            done = self.store.run("harvest", server.url, "--format", "ore", "--as", "nt")
        self.assertEqual(done.stderr.count("3 maps are kept though ORE requires more"), 1)
        self.assertIn("<http://example.org/loose>", done.stdout)
        self.assertEqual(self.members("handle/1"), "handle/1/z%20z.pdfhandle/1/a.txt")
        with serving(self.store) as base:
            served = {
                prefix: oai.ask(base, "ListRecords", metadataPrefix=prefix)
                for prefix in ("oai_dc", "oai_ore", "ore")
            }
        oai.validate(list(served.values()))
        self.assertIn(b"<dc:title>Thesis 2</dc:title>", etree.tostring(served["oai_dc"]))
