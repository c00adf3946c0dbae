"""All RDF that sheaf writes loads in Oxigraph, however ill-formed the terms that came in."""

import random
import re
import urllib.parse
from concurrent.futures import ThreadPoolExecutor

from lxml import etree
from rdflib import RDF, XSD

from support import oai, rdf
from support.crawling import site, typed
from support.oxigraph import MEDIA_TYPES, Refusal, oxigraph
from support.programs import Case, shared
from support.servers import fetch, scripted, serving
from support.writing import Writing

EX = "http://example.org/"
SYNTAXES = list(MEDIA_TYPES)
GRAPH_SYNTAXES = [syntax for syntax in SYNTAXES if syntax != "nq"]
EVERYTHING = "CONSTRUCT WHERE { ?s ?p ?o }"

# As they come, and as they are written.
IRIS = {
    EX + "a[1]": EX + "a%5B1%5D",
    EX + "?f[]=%5B": EX + "?f%5B%5D=%5B",
    EX + "100%": EX + "100%25",
    EX + "%2%zz%41": EX + "%252%25zz%41",
    EX + "a#b#c": EX + "a#b%23c",
    EX + "\ue000?\ue000#\ue000": EX + "%EE%80%80?\ue000#%EE%80%80",
    EX + "\ufffd": EX + "%EF%BF%BD",
    "http://a@b@example.org/": "http://a%40b@example.org/",
    "http://example.org:port/": "http://example.org%3Aport/",
    "http://[example]/": "http://%5Bexample%5D/",
    "http://[2001:db8::1]:80/é": "http://[2001:db8::1]:80/é",
    "doi:10.1002/(SICI)1:1[2]3.0.CO;2-#": "doi:10.1002/(SICI)1:1%5B2%5D3.0.CO;2-#",
}
PREDICATES = {EX + "a[1]p": EX + "a%5B1%5Dp", EX + "a#b#c": EX + "a#b%23c"}
TAGS = {
    "en-US-GB": "en-us-x-gb",
    "de-a": "de-x-a",
    "e": "und-x-e",
    "x": "und-x-x",
    "en-x": "en-x-x",
    "i-klingon": "i-klingon",
    "sl-rozaj-1994": "sl-rozaj-1994",
}
AGGREGATION, MENDED_AGGREGATION = EX + "set[1]#a#b", EX + "set%5B1%5D#a%23b"


def statements(subject, iris, predicates, tags):
    """Make lines of N-Triples with the IRIs as subjects, objects and datatypes."""
    lines = [f"<{subject}> <{rdf.ORE.aggregates}> <{iri}> ." for iri in iris]
    lines += [f'<{iri}> <{EX}p> "typed"^^<{iri}> .' for iri in iris]
    lines += [f'<{subject}> <{iri}> "said" .' for iri in predicates]
    return lines + [f'<{subject}> <{rdf.DC.title}> "{n}"@{tag} .' for n, tag in enumerate(tags)]


DESCRIBES = f"<{EX}map> <{rdf.ORE.describes}> <{AGGREGATION}> ."
MAP = "\n".join([DESCRIBES, *statements(AGGREGATION, IRIS, PREDICATES, TAGS)])
MENDED = set(statements(MENDED_AGGREGATION, IRIS.values(), PREDICATES.values(), TAGS.values()))


def without_graphs(quads):
    return {re.sub(r" <[^<>]*> \.$", " .", quad) for quad in quads}


class Loading(Case):
    @classmethod
    def setUpClass(cls):
        cls.load = staticmethod(cls.enterClassContext(oxigraph()))

    def written(self, *command, syntaxes=SYNTAXES):
        """Load a command's output in each syntax, and give the sets of triples."""
        for syntax in syntaxes:
            lines = self.load(self.store.out(*command, "--as", syntax), syntax)
            yield without_graphs(lines) if syntax == "nq" and command[0] == "export" else lines

    def served(self, url):
        """Ask for a resource in each syntax, and give the sets of triples."""
        for syntax in GRAPH_SYNTAXES:
            reply = fetch(url, headers={"Accept": MEDIA_TYPES[syntax]})
            self.assertEqual(reply.status, 200, url)
            yield self.load(reply.body, syntax)

    def maps(self, page):
        for syntax in GRAPH_SYNTAXES:
            yield self.load(fetch(f"{page}/map.{syntax}").body, syntax)

    def oai_documents(self, base):
        """Load each map and each account of a derivation that OAI-PMH gives."""
        for prefix in "oai_ore", "oai_dc":
            for record in oai.records(base, prefix):
                for root in record.iterfind(f"*/{{{RDF}}}RDF"):
                    yield self.load(etree.tostring(root), "rdf")

    def assert_each_has(self, documents, expected=frozenset()):
        documents = list(documents)
        self.assertTrue(documents)
        for lines in documents:
            self.assertTrue(lines)
            self.assertEqual(expected - lines, set())

    def assert_each_mentions(self, documents, terms):
        documents = list(documents)
        self.assertTrue(documents)
        for lines in documents:
            self.assertEqual(set(terms) - set(" ".join(lines).split(" ")), set())


class Convert(Loading):
    def convert(self, text, **options):
        (self.folder / "in.nq").write_text(text)
        return self.written("convert", "in.nq", **options)

    def is_refused(self, line):
        try:
            self.load(line, "nt")
        except Refusal:
            return True
        return False

    def test_oxigraph_refuses_just_the_terms_that_are_mended(self):
        for iri, mended in IRIS.items():
            self.assertEqual(self.is_refused(f"<a:s> <a:p> <{iri}> ."), iri != mended, iri)
        for tag, mended in TAGS.items():
            self.assertEqual(self.is_refused(f'<a:s> <a:p> ""@{tag} .'), tag != mended, tag)

    def test_terms_are_mended_in_each_position(self):
        for lines in self.convert("\n".join(statements(AGGREGATION, IRIS, PREDICATES, TAGS))):
            self.assertEqual(lines, MENDED)
        [lines] = self.convert("<a:s> <a:p> <a:o> <a:[g]> .", syntaxes=["nq"])
        self.assertEqual(lines, {"<a:s> <a:p> <a:o> <a:%5Bg%5D> ."})

    def test_each_kind_of_fault_gets_one_warning(self):
        untagged = f'<a:s> <a:p> "text"^^<{RDF.langString}> .'
        self.assert_each_has(self.convert(f"{MAP}\n{untagged}"), {'<a:s> <a:p> "text" .'})
        warnings = self.store.run("convert", "in.nq").stderr.splitlines()
        self.assertEqual(len(warnings), 3, warnings)
        self.assertIn(f'"{AGGREGATION}" is written as "{MENDED_AGGREGATION}"', warnings[0])
        self.assertIn('"en-US-GB" is written as "en-US-x-GB"', warnings[1])
        self.assertIn("langString", warnings[2])

    def test_random_terms_change_only_if_they_must(self):
        pick = random.Random(1)
        pieces = [*"ab1[]%#?:@/&'=~é\ue000\ufdd0\U000e0001", "%41", "//", "[::1]", "[v1.a]", ":80"]
        subtags = "en US x a i 1 419 abc Latn 1994 a1 rozaj abcdefgh".split()
        terms = [
            f"<{pick.choice(['a:', 'http://', EX])}"
            f"{''.join(pick.choices(pieces, k=pick.randrange(9)))}>"
            for _ in range(1500)
        ] + [
            '""@' + "-".join([pick.choice(["en", "x", "i", "abcd"]), *pick.choices(subtags, k=k)])
            for k in pick.choices(range(6), k=500)
        ]
        given = [f"<a:{number}> <a:p> {term} ." for number, term in enumerate(terms)]
        first, *others = self.convert("\n".join(given))
        self.assertEqual(len(first), len(given))
        for lines in [*others, *self.convert("\n".join(first), syntaxes=["nt"])]:
            self.assertEqual(lines, first)
        sound = [line for line in given if not self.is_refused(line)]
        self.assertGreater(len(sound), 300)
        self.assertEqual(self.load("\n".join(sound), "nt") - first, set())

    def test_awkward_predicates_labels_and_text(self):
        names = [
            EX + "1",
            EX + "a%41b",
            EX + "a[b]",
            EX + "%ab",
            "http://example.org:80",
            "http://[v1.a]",
            "dc:title",
            f"{rdf.DC}a.",
            f"{rdf.DC}-a",
            "http://www.w3.org/XML/1998/namespacelang",
            "http://www.w3.org/XML/1998/namespace1a",
            "http://www.w3.org/2000/xmlns/a",
            *(f"{RDF}{name}" for name in "li about RDF bagID _1 type".split()),
        ]
        values = ["_:1", "_:a.b", "_:é-", '""', '" "', r'"\u0000\r\uFFFF]]>"', "<dc:x>"]
        values += [f'"<a"^^<{RDF.XMLLiteral}>', f'"1 x"^^<{XSD.integer}>']
        for name in names:
            text = "\n".join(f"<a:s> <{name}> {value} ." for value in values)
            for syntax, lines in zip(SYNTAXES, self.convert(text)):
                # RDF/XML takes four statements to quote one that it cannot state.
                sizes = {len(values), 4 * len(values)} if syntax == "rdf" else {len(values)}
                self.assertIn(len(lines), sizes, (name, syntax))


class Gathered(Loading):
    def setUp(self):
        super().setUp()
        self.store.load(MAP, name="map.nt")

    def test_export(self):
        self.assert_each_has(self.written("export"), MENDED)
        self.assert_each_has(self.written("export", "--original"), MENDED)
        self.assert_each_has(self.written("export", "--as-of", 1), MENDED)
        titles = {line for line in MENDED if str(rdf.DC.title) in line}
        self.assert_each_has(self.written("export", "--format", "oai_dc"), titles)
        self.assertIn("percent-encoded", self.store.run("export").stderr)

    def test_the_store_keeps_terms_as_they_came(self):
        self.assertEqual(self.store.members(AGGREGATION), list(IRIS))

    def test_a_named_graph(self):
        self.store.load(MAP, "--graph", EX + "[g]", name="graph.nt")
        quads = self.load(self.store.out("export", "--as", "nq"), "nq")
        self.assertLessEqual({f"{line[:-1]}<{EX}%5Bg%5D> ." for line in MENDED}, quads)
        for name in "[g]", "%5Bg%5D":
            command = "query", EVERYTHING, "--default-graph", EX + name
            self.assert_each_has(self.written(*command, syntaxes=["nt"]), MENDED)

    def test_diff(self):
        terms = [f"<{iri}>" for iri in IRIS.values()]
        self.assert_each_mentions(self.written("diff"), terms)

    def test_queries(self):
        for query in EVERYTHING, "DESCRIBE ?s { ?s ?p ?o }":
            documents = self.written("query", query, syntaxes=GRAPH_SYNTAXES)
            self.assert_each_mentions(documents, [f"<{iri}>" for iri in IRIS.values()])
        made = """CONSTRUCT { <a:[s]> <a:p> ?iri, ?text, "b"@e } {
            BIND(IRI("a:%") AS ?iri) BIND(STRLANG("a", "de-a") AS ?text) }"""
        expected = {f"<a:%5Bs%5D> <a:p> {o} ." for o in ("<a:%25>", '"a"@de-x-a', '"b"@und-x-e')}
        self.assert_each_has(self.written("query", made, syntaxes=GRAPH_SYNTAXES), expected)

    def test_a_query_takes_either_spelling(self):
        for iri in AGGREGATION, MENDED_AGGREGATION:
            for tag in "en-US-GB", "en-US-x-GB":
                answer = self.store.out("query", f'ASK {{ <{iri}> dc:title "0"@{tag} }}')
                self.assertEqual(answer.strip(), "true")

    def test_rules_take_either_spelling(self):
        (self.folder / "drop.rq").write_text('CONSTRUCT WHERE { sheaf:this dc:title "0"@en-US-GB }')
        (self.folder / "add.rq").write_text(
            'CONSTRUCT { sheaf:this dcterms:hasPart <a:[new]> } { ?s ?p "1"@de-x-a }'
        )
        self.store.run("enrich", "remove=drop.rq", "add=add.rq")
        with serving(self.store) as base:
            self.assert_each_has(self.oai_documents(base))
            added = f"<{MENDED_AGGREGATION}> <{rdf.DCTERMS.hasPart}> <a:%5Bnew%5D> ."
            for lines in self.maps(base + "/items/_1"):
                self.assertIn(added, lines)
                self.assertNotIn("@en-us-x-gb", "".join(lines))

    def test_all_that_is_served(self):
        self.store.run("index")
        base = self.enterContext(serving(self.store))
        terms = [f"<{iri}>" for iri in IRIS.values()]
        terms += [f'"{number}"@{tag}' for number, tag in enumerate(TAGS.values())]
        self.assert_each_mentions(self.maps(base + "/items/_1"), terms)
        self.assert_each_mentions(self.oai_documents(base), terms)
        self.assert_each_mentions(self.served(base + "/ldp/_1"), terms)
        query = urllib.parse.urlencode({"query": EVERYTHING})
        self.assert_each_mentions(self.served(f"{base}/sparql?{query}"), terms)
        self.assert_each_mentions(self.maps(base + "/sets/map"), [f"<{MENDED_AGGREGATION}>"])
        self.assert_each_has(self.served(base + "/ldp/"))

    def test_no_namespace_in_an_oai_response_ends_within_an_escape(self):
        self.store.load(f'{MAP}\n<{AGGREGATION}> <{EX}a[b]> "c" .', name="map.nt")
        base = self.enterContext(serving(self.store))
        self.assert_each_mentions(self.oai_documents(base), [f"<{EX}a%5Bb%5D>"])
        stated = f'<{MENDED_AGGREGATION}> <{EX}a%5Bb%5D> "c" .'
        self.assert_each_has(self.maps(base + "/items/_1"), {stated})

    def test_pages_and_atom_hold_nothing_that_needs_mending(self):
        base = self.enterContext(serving(self.store))
        for path in "/sets/map", "/items/_1", "/items/_1/map.atom":
            (self.folder / "document").write_bytes(fetch(base + path).body)
            done = self.store.run("convert", "document", "--base", base + path)
            self.assertEqual(done.stderr, "")
            self.assert_each_mentions([self.load(done.stdout, "nt")], [f"<{MENDED_AGGREGATION}>"])


class Fetched(Loading):
    def outputs(self, *command):
        for syntax in SYNTAXES:
            self.store.run(*command, "-o", f"out.{syntax}")
            lines = self.load((self.folder / f"out.{syntax}").read_bytes(), syntax)
            yield without_graphs(lines) if syntax == "nq" else lines

    def test_crawl(self):
        describes = f"<> <{rdf.ORE.describes}> <#a> . <#a> a <{rdf.ORE.Aggregation}> .\n"
        said = [line for line in MAP.split("\n") if str(rdf.ORE) not in line]
        with scripted(site({"/": typed(describes + "\n".join(said), "text/turtle")})) as server:
            outputs = self.outputs("crawl", server.url + "/", "--delay", 0)
            self.assert_each_has(outputs, {line for line in MENDED if str(rdf.ORE) not in line})

    def test_harvest(self):
        title = oai.dc("T").replace("<dc:title>", '<dc:title xml:lang="en_US_GB">')
        resource_map = (
            f'<rdf:RDF {rdf.XMLNS}><rdf:Description rdf:about="{EX}map"><ore:describes>'
            f'<ore:Aggregation rdf:about="{AGGREGATION}"><ore:aggregates rdf:resource="{EX}100%"/>'
            "</ore:Aggregation></ore:describes></rdf:Description></rdf:RDF>"
        )
        member = f"<{MENDED_AGGREGATION}> <{rdf.ORE.aggregates}> <{EX}100%25> ."
        for prefix, payload, expected in [
            ("oai_dc", title, f'<oai:x:%5B1%5D%25> <{rdf.DC.title}> "T"@en-us-x-gb .'),
            ("oai_ore", resource_map, member),
        ]:
            self.setUp()
            page = oai.page(oai.record("oai:x:[1]%", payload), prefix=prefix)
            others = oai.error("badVerb")
            with scripted(lambda r: r.reply(page if "ListRecords" in r.path else others)) as server:
                outputs = self.outputs("harvest", server.url + "/oai", "--format", prefix)
                self.assert_each_has(outputs, {expected})


class Own(Loading, Writing):
    def test_a_spreadsheet(self):
        files = [iri for iri in IRIS if iri.startswith(EX)]
        self.store.load(
            f"id,title[en-US-GB],rights,file\n[a]%#,T,{EX}[licence],{'||'.join(files)}\n"
        )
        terms = ['"T"@en-us-x-gb', f"<{EX}%5Blicence%5D>", *(f"<{IRIS[iri]}>" for iri in files)]
        self.assert_each_mentions(self.written("export"), terms)
        self.assert_each_mentions(self.written("export", "--format", "oai_dc"), terms[:1])
        self.assert_each_mentions(self.maps(self.base + "/items/_-_5Ba_5D_25_23"), terms)
        self.assert_each_has(self.oai_documents(self.base))

    def test_what_ldp_gives_can_be_put_back_without_a_change(self):
        body = "\n".join(statements("", IRIS, PREDICATES, TAGS))
        self.assert_status(self.send("PUT", "/ldp/odd", body), 201)
        url = self.base + "/ldp/odd"
        self.assert_each_mentions(self.served(url), [f"<{iri}>" for iri in IRIS.values()])
        before = fetch(url)
        self.assert_status(self.send("PUT", url, before.body, If_Match=before.headers["ETag"]), 204)
        self.assertEqual(fetch(url).headers["ETag"], before.headers["ETag"])
        self.assertEqual(self.store.members("odd"), list(IRIS))


class SharedData(Loading):
    def files(self, *folders):
        endings = ".rdf .ttl .nt .jsonld .atom .html .xhtml .xml .csv".split()
        paths = (path for folder in folders for path in shared(folder).rglob("*"))
        return sorted(path for path in paths if path.suffix in endings)

    def test_all_that_convert_reads(self):
        """Each file goes to N-Quads, and all their statements together to the other syntaxes."""

        def convert(path):
            return self.store.run("convert", path, "--base", EX, "--as", "nq", status=None)

        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(convert, self.files("")))
        texts = [done.stdout for done in results if not done.returncode]
        self.assertGreater(len(texts), 2000)
        (self.folder / "all.nq").write_text("".join(texts))
        size = len(self.load("".join(texts), "nq"))
        for lines in self.written("convert", "all.nq"):
            self.assertGreaterEqual(len(lines), size)

    def test_all_that_import_reads(self):
        context = f"https://w3id.org/bundle/context={shared('vocab/bundle-context.jsonld')}"
        paths = self.files("responses", "maps", "field", "untidy-html", "vocab")
        for number, path in enumerate(paths):
            options = "--source", f"s{number}", "--context", context, "--base", EX, "--keep-going"
            self.store.run("import", path, *options, status=None)
        live = [line for line in self.store.lines() if not line["deleted"]]
        self.assertGreater(len(live), 500)
        self.assert_all_loads()
        self.store.run("enrich", status=None)
        self.assert_all_loads()

    def assert_all_loads(self):
        self.assert_each_has(self.written("export"))
        self.assert_each_has(self.written("export", "--format", "oai_dc"))
        self.assert_each_has(self.written("query", EVERYTHING, syntaxes=GRAPH_SYNTAXES))
        with serving(self.store) as base:
            self.assert_each_has(self.oai_documents(base))
