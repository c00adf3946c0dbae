"""Resource Maps in Atom, through `sheaf convert`."""

from lxml import etree
from rdflib import URIRef

from support import rdf
from support.programs import Case, shared
from support.rdf import IANA, ORE

ATOM = "http://www.w3.org/2005/Atom"
OREATOM = "http://www.openarchives.org/ore/atom/"
NAMESPACES = f'xmlns="{ATOM}" xmlns:oreatom="{OREATOM}" {rdf.XMLNS}'
BASE = "http://example.org/"
NAMES = f'<link rel="self" href="map"/><link rel="{ORE.describes}" href="a"/>'
AGGREGATION = f'<category term="{ORE.Aggregation}"/>'


def entry(body, attributes=""):
    """The links that name the map and the aggregation come last, where they are hardest to use."""
    return f"<entry {NAMESPACES} {attributes}>{body}{NAMES}</entry>"


def feed(body):
    return f'<feed {NAMESPACES}>{body}<link rel="self" href="map"/></feed>'


def member(href, attributes=""):
    return f'<link rel="{ORE.aggregates}" href="{href}" {attributes}/>'


def aggregated(triples):
    lines = (line.split() for line in triples.splitlines())
    return [line[2][1:-1] for line in lines if line[1] == f"<{ORE.aggregates}>"]


class Atom(Case):
    def convert(self, text, *options, status=0):
        return self.store.run("convert", "-", "--base", BASE, *options, input=text, status=status)

    def check(self, text, expected, warning=""):
        done = self.convert(text)
        head = f"@base <{BASE}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
        rdf.assert_same(rdf.serdi(done.stdout), rdf.turtle(head + expected))
        self.assertRegex(done.stderr, warning or "^$")

    def test_each_row_of_the_mapping_table(self):
        self.check(
            entry(
                f"""<id> tag:example.org,2026:1 </id>
                <title>Tides</title><summary>Of the estuary</summary><rights>Ours</rights>
                <published>2026-01-01T00:00:00Z</published><updated>2026-01-02T00:00:00Z</updated>
                <author><name>Ann</name><email>ann@example.org</email><uri>ann</uri></author>
                <contributor><name>Bo</name></contributor>
                <category term="urn:Report" scheme="urn:kinds" label="Report"/>
                <category term="2025-01-01" scheme="{OREATOM}created"/>
                <category term="2025-01-02" scheme="{OREATOM}modified"/>
                <link href="page"/><link rel="{IANA}related" href="mirror"/>
                <link rel="license" href="terms" type="text/html"/><link rel="edit" href="edit"/>
                <link rel="{ORE.similarTo}" href="info:doi/10.1/a"/>
                <link rel="{IANA}first" href="proxy"/>
                {member("b", 'title="B" type="text/csv" hreflang="cy" length="7"')}
                <content>No mapping</content>
                <source><title>All</title><link rel="self" href="feed"/><id>urn:feed</id>
                  <updated>2026-01-03T00:00:00Z</updated><author><name>Hub</name></author>
                </source>"""
            ),
            """<map> ore:describes <a>; dcterms:isVersionOf <tag:example.org,2026:1>;
                 dc:rights "Ours"; dcterms:rights <terms>; dcterms:creator [foaf:name "Hub"];
                 dcterms:created "2026-01-01T00:00:00Z"; dcterms:modified "2026-01-02T00:00:00Z" .
               <a> a <urn:Report>; dc:title "Tides"; dcterms:abstract "Of the estuary";
                 dcterms:creator [foaf:name "Ann"; foaf:mbox <mailto:ann@example.org>;
                                  foaf:page <ann>];
                 dcterms:contributor [foaf:name "Bo"];
                 dcterms:created "2025-01-01"; dcterms:modified "2025-01-02";
                 rdfs:seeAlso <page>, <mirror>; ore:similarTo <info:doi/10.1/a>;
                 iana:first <proxy>; ore:aggregates <b> .
               <urn:Report> rdfs:label "Report"; rdfs:isDefinedBy <urn:kinds> .
               <terms> dc:format "text/html" .
               <b> dc:title "B"; dc:format "text/csv"; dc:language "cy"; dcterms:extent "7" .
               <tag:example.org,2026:1> dcterms:isPartOf <urn:feed> .
               <urn:feed> dc:title "All"; rdfs:seeAlso <feed>;
                 dcterms:modified "2026-01-03T00:00:00Z" .""",
        )

    def test_base_language_and_namespaces_are_inherited(self):
        self.check(
            entry(
                f"""<title>Llanw</title><summary xml:lang="">Plain</summary>
                <updated>2026-01-02</updated>{member("b", 'xml:base="files/" title="Un"')}
                <oreatom:triples xml:base="more/"><rdf:Description rdf:about="c" dc:title="Dau">
                  <dc:source rdf:parseType="Literal"><foaf:x></foaf:x></dc:source>
                </rdf:Description></oreatom:triples>
                <oreatom:triples xml:lang="en_GB"><rdf:RDF xml:base="last/">
                  <rdf:Description rdf:about="d" dc:title="Three"/>
                </rdf:RDF><rdf:Description rdf:about="e" dc:title="Four"/></oreatom:triples>""",
                'xml:base="hub/" xml:lang="cy"',
            ),
            f"""<hub/map> ore:describes <hub/a>; dcterms:modified "2026-01-02" .
                <hub/a> dc:title "Llanw"@cy; dcterms:abstract "Plain"; ore:aggregates <hub/files/b>.
                <hub/files/b> dc:title "Un"@cy .
                <hub/more/c> dc:title "Dau"@cy;
                  dc:source '<foaf:x xmlns:foaf="{rdf.FOAF}"></foaf:x>'^^rdf:XMLLiteral .
                <hub/last/d> dc:title "Three"@en-GB . <hub/e> dc:title "Four"@en-GB .""",
        )

    def test_blank_nodes_are_shared_by_name_only(self):
        triples = """<oreatom:triples><rdf:Description rdf:nodeID="n" dc:title="{0}"/>
                     <rdf:Description dc:type="{0}"/></oreatom:triples>"""
        self.check(
            entry("<author><name>Ann</name></author>" + triples.format(1) + triples.format(2)),
            """<map> ore:describes <a> . <a> dcterms:creator [foaf:name "Ann"] .
               [] dc:title "1", "2" . [] dc:type "1" . [] dc:type "2" .""",
        )

    def test_text_with_markup(self):
        self.check(
            entry(
                """<title type="xhtml">
                <div xmlns="http://www.w3.org/1999/xhtml">H<sub>2</sub>O</div>
                </title><summary type="html">&lt;b>Wet&lt;/b></summary>"""
            ),
            """<map> ore:describes <a> .
               <a> dc:title "H2O"; dcterms:abstract "<b>Wet</b>"^^rdf:HTML .""",
        )

    def test_the_shape_that_dspace_serves(self):
        for self_link in ("ore.xml#atom", "ore.xml"):
            self.check(
                f"""<atom:entry xmlns:atom="{ATOM}" xmlns:oreatom="{OREATOM}" {rdf.XMLNS}>
                <atom:id>{BASE}ore.xml</atom:id>
                <atom:link rel="{ORE.describes}" href="{BASE}ore.xml"/>
                <atom:link rel="self" href="{BASE}{self_link}"/>
                <atom:published/><atom:title/><atom:author><atom:name/></atom:author>
                <atom:source><atom:generator>Archive</atom:generator></atom:source>
                <atom:category scheme="http://www.dspace.org/objectModel/" term="DSpaceItem"/>
                <atom:link rel="{ORE.aggregates}" href="{BASE}My thesis.pdf" title="" length="9"/>
                <oreatom:triples>
                  <rdf:Description rdf:about="{BASE}My thesis.pdf" dcterms:description="ORIGINAL"/>
                  <rdf:Description rdf:about="{BASE}license.txt" dcterms:description="LICENSE"/>
                </oreatom:triples></atom:entry>""",
                f"""<{self_link}> ore:describes <ore.xml>; dcterms:isVersionOf <ore.xml> .
                    <ore.xml> ore:aggregates <My%20thesis.pdf> .
                    <My%20thesis.pdf> dcterms:extent "9"; dcterms:description "ORIGINAL" .
                    <license.txt> dcterms:description "LICENSE" .""",
            )

    def test_a_feed_of_version_0_9(self):
        self.check(
            feed(
                f"""<entry><title>B</title><link rel="via" href="old"/><id>urn:proxy</id>
                  <author><name>Ann</name><uri>ann</uri></author><link rel="related" href="other"/>
                  <source><title>Elsewhere</title></source><updated>2026-01-01</updated>
                  <rdf:Description rdf:about="b" dc:type="Text"/><link href="b"/></entry>
                <entry><id>urn:idle</id><title>Nothing</title></entry>
                <id>{BASE}a</id>{AGGREGATION}<subtitle>Tides</subtitle><icon>icon</icon>
                <generator uri="hub">Hub</generator><link href="map.rdf"/>"""
            ),
            """<map> ore:describes <a>; dcterms:creator <hub> . <hub> foaf:name "Hub" .
               <a> a ore:Aggregation; dc:description "Tides"; foaf:logo <icon>;
                 ore:isDescribedBy <map.rdf>; ore:aggregates <b> .
               <b> dc:title "B"; dc:type "Text"; dcterms:creator <ann>; ore:isAggregatedBy <other> .
               <ann> foaf:name "Ann" .
               <urn:proxy> ore:proxyFor <b>; ore:proxyIn <a>; ore:lineage <old> .""",
            ':5: an entry has no link "alternate"',
        )

    def test_a_feed_of_an_earlier_version(self):
        self.check(
            feed(
                f"""<id>urn:feed</id><category term="{ORE.ResourceMap}"/>
                <author><name>Hub</name></author><dc:title>Note: tides</dc:title>
                <entry><id>urn:entry</id><rdf:type>{BASE}Image</rdf:type><link href="b"/></entry>"""
            ),
            """<map> a ore:ResourceMap; ore:describes <map#aggregation>;
                 dcterms:creator [foaf:name "Hub"] .
               <map#aggregation> dc:title "Note: tides"; ore:aggregates <b> . <b> a <Image> .""",
        )

    def test_members_keep_their_order(self):
        iris = [f"urn:{n * 7919 % 20000}" for n in range(20000)]
        entries = "".join(f'<entry><link href="{iri}"/></entry>' for iri in iris)
        for text in entry("".join(map(member, iris))), feed(f"<id>a</id>{AGGREGATION}{entries}"):
            self.assertEqual(aggregated(self.convert(text).stdout), iris)

    def test_what_is_guessed_or_left_out_is_named(self):
        self.check(
            f"<entry {NAMESPACES}>{member('b')}{member('')}<dc:title>T</dc:title></entry>",
            "<> ore:describes <#aggregation> . <#aggregation> ore:aggregates <b> .",
            '(?s)no link "self".*no link ore:describes.*has no href.*left out: "dc:title"',
        )

    def test_refusals(self):
        for text, message in {
            feed("<id>urn:news</id><entry><link href='b'/></entry>"): "feed is no Resource Map",
            f"<entry {NAMESPACES}><link href='b'/></entry>": "entry is no Resource Map",
            "<rss/>": "input:1: not Atom",
            entry("\n<oreatom:triples><rdf:li/></oreatom:triples>"): "input:2: not RDF/XML",
            entry("<oreatom:triples>&lt;a/></oreatom:triples>"): "holds text",
            entry("<oreatom:triples>" + "<dc:a>" * 300): "limit of 256",
            entry("")[:-3]: "cut short",
        }.items():
            with self.subTest(message):
                self.assertIn(message, self.convert(text, "--syntax", "atom", status=1).stderr)

    def test_published_maps(self):
        for name, count in {
            "spec-arxiv-maxi.atom": 10,
            "spec-0.9-dlib-feed.atom": 5,
            "oai-logos-rem.xml": 12,
        }.items():
            done = self.store.run("convert", shared("maps") / name)
            graph = rdf.serdi(done.stdout)
            (aggregation,) = graph.objects(None, ORE.describes)
            self.assertEqual(len(set(graph.objects(aggregation, ORE.aggregates))), count)
            self.assertEqual(done.stderr, "")

    def test_published_triples_are_read_as_rapper_reads_them(self):
        path = shared("maps/spec-arxiv-maxi.atom")
        triples = etree.parse(str(path)).find(f"{{{OREATOM}}}triples")
        triples.tag = f"{{{rdf.PREFIXES['rdf']}}}RDF"
        expected = rdf.rapper(etree.tostring(triples), "rdfxml")
        named = {t for t in expected if isinstance(t[0], URIRef) and isinstance(t[2], URIRef)}
        self.assertEqual(len(expected), 37)
        self.assertLessEqual(named, set(rdf.serdi(self.store.out("convert", path))))
