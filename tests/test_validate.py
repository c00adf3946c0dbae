"""`sheaf validate`, on maps and on repositories."""

import json
import re

from support.programs import EXAMPLE, Case, shared
from support.servers import fetch, scripted, serving
from support.turtle_maps import HEAD, MAP, both_ways, proxies

SOUND = MAP + "<a> ore:isDescribedBy <m>; ore:aggregates <1> ."


class Validating(Case):
    def findings(self, *arguments):
        done = self.store.run("validate", *arguments, "--json", status=None)
        findings = json.loads(done.stdout)
        self.assertEqual(done.returncode, any(each["severity"] == "error" for each in findings))
        return findings

    def rules(self, *arguments):
        return {(each["severity"][0], each["rule"]) for each in self.findings(*arguments)}


class Maps(Validating):
    def write(self, text):
        (self.folder / "map.ttl").write_text(HEAD + text)
        return "map.ttl"

    def test_a_sound_map_passes_and_no_store_is_made(self):
        done = self.store.run("validate", self.write(SOUND))
        self.assertEqual(
            (done.stdout, done.stderr), ("", "sheaf: checked 1 map: 0 errors, 0 warnings\n")
        )
        self.assertFalse(self.store.path.exists())

    def test_a_finding_names_its_rule_section_and_iris(self):
        name = self.write(SOUND + "<a> ore:aggregates <a> .")
        self.assertEqual(
            self.store.run("validate", name, status=1).stdout,
            "error\tself-aggregation\tORE data model 4.3\t"
            "http://example.org/a aggregates itself\tmap.ttl\n",
        )
        self.assertEqual(self.findings(name)[0]["iris"], ["http://example.org/a"])

    def test_each_rule_alone(self):
        chain = proxies("<a> ore:isDescribedBy <m> .")
        ends = "<a> iana:first <p1>; iana:last <p4> ."
        whole = chain + ends + both_ways(1, 2, 3, 4)
        self.assertEqual(self.rules(self.write(whole)), set())
        for rule, text in [
            ("e describes", "<a> ore:isDescribedBy <m>; ore:aggregates <1> ."),
            ("e describes", '<s> dc:title "Nothing" .'),
            ("e describes", SOUND + "<m2> ore:describes <a> ."),
            ("e distinct-iris", SOUND.replace("<m>", "<a>")),
            ("e protocol-based", SOUND + "<a> ore:aggregates <urn:x> ."),
            ("e member-iri", SOUND + "<a> ore:aggregates [] ."),
            ("e creator", SOUND.replace("dcterms:creator", "dc:creator")),
            ("e creator", SOUND.replace("<ann>", '"Ann"')),
            ("e modified", SOUND + '<m> dcterms:modified "2021-01-01" .'),
            ("e one-aggregation", SOUND + "<1> ore:aggregates <2> ."),
            ("e connected", SOUND + '<x> dc:title "2020-01-01" .'),
            ("e literal-link", SOUND + '<1> ore:isAggregatedBy "http://example.org/a" .'),
            ("e namespace", SOUND + "<a> <http://www.openarchives.org/ore/terms#aggregates> <2> ."),
            ("e proxy", SOUND + "<p> ore:proxyFor <1> ."),
            ("e proxy", SOUND + "<p> ore:proxyFor <2>; ore:proxyIn <a> ."),
            ("e lineage", whole + "<p1> ore:lineage <x>, <y> ."),
            ("w empty", MAP + "<a> ore:isDescribedBy <m> ."),
            ("w is-described-by", MAP + "<a> ore:aggregates <1> ."),
            ("e chain-broken", chain + ends + both_ways(1, 2) + both_ways(3, 4)),
            ("e chain-cyclic", whole + both_ways(4, 1)),
            ("e chain-forked", whole + "<p1> iana:next <p3> ."),
            ("e chain-self-linked", whole + "<p4> iana:next <p4> ."),
            ("e chain-first", whole.replace("iana:first <p1>;", "")),
            ("w chain-last", whole.replace("; iana:last <p4>", "")),
            ("w chain-one-way", whole.replace("<p2> iana:prev <p1> .", "")),
            ("e chain-broken", whole + "<p1> iana:prev <p0> ."),
            ("w chain-outside", whole + "<p> ore:proxyFor <1>; ore:proxyIn <a> ."),
            ("w chain-previous", whole.replace("iana:prev", "iana:previous")),
        ]:
            self.assertEqual(self.rules(self.write(text)), {tuple(rule.split())}, text)

    def test_the_guides_examples_pass(self):
        for name in "spec-arxiv.rdf", "spec-arxiv.xhtml", "spec-arxiv-maxi.atom":
            self.assertEqual(self.findings(shared("maps") / name), [])

    def test_what_cannot_be_read_says_why(self):
        self.assertIn("map.ttl:9: ", self.store.fails("validate", self.write("<a> <b>")))
        with scripted(lambda request: request.reply("<p>Hello", media_type="text/html")) as server:
            self.assertIn("describes no ORE aggregation", self.store.fails("validate", server.url))


class Repositories(Validating):
    @classmethod
    def setUpClass(cls):
        cls.hub = cls.new_store()
        cls.hub.run("import", EXAMPLE)
        cls.hub.run("config", "page-size", 7)
        cls.base = cls.enterClassContext(serving(cls.hub))

    def test_sheafs_own_repository_and_maps_pass(self):
        done = self.store.run("validate", self.base + "/oai")
        self.assertIn("the repository and 60 maps: 0 errors, 0 warnings", done.stderr)
        for page in "", "/sets/tools", "/items/estuary-school":
            for ending in "", "/map.rdf", "/map.ttl", "/map.nt", "/map.jsonld", "/map.atom":
                self.assertEqual(self.findings(self.base + page + ending), [], page + ending)

    def spoiled(self, pattern, replacement, **reply):
        """The hub, seen through a server that changes what it says."""

        def relay(request):
            body = fetch(self.base + request.path).body.decode()
            body = body.replace(f">{self.base}/oai<", f">{server.url}/oai<")
            changed = re.sub(pattern, replacement, body)
            request.reply(changed, **reply if re.search(pattern, body) else {})

        with scripted(relay) as server:
            return self.rules(server.url + "/oai", "--retries", 0)

    def test_each_fault_of_a_repository_is_found(self):
        for rule, pattern, replacement, reply in [
            ("e http-status", "<error ", "<error ", dict(status=400)),
            ("e content-type", "<ListSets>", "<ListSets>", dict(media_type="text/html")),
            ("e response", "</setName>", "&nbsp;</setName>", {}),
            ("e response", "<request>", '<request verb="x">', {}),
            ("e identify", "<adminEmail>.*</adminEmail>", "", {}),
            ("e error-code", "idDoesNotExist", "badArgument", {}),
            ("e paging", 'cursor="7"', 'cursor="1"', {}),
            ("e paging", "<resumptionToken[^>]*/>", "", {}),
            ("w list-size", 'Size="60"', 'Size="61"', {}),
            ("w same-list", "(</record>\\s*)<resumptionToken.*</resumptionToken>", r"\1", {}),
            ("e set-spec", "<setSpec>tools<", "<setSpec>my tools<", {}),
            ("e datestamp", "<earliestDatestamp>20", "<earliestDatestamp>21", {}),
            ("e oai-datestamp", 'dateTime">20', 'dateTime">19', {}),
            ("e oai-identifier", r"[^\"]*/items/tides/map\.rdf", "oai:sheaf.invalid:tides", {}),
            ("e chain-first", "iana:first", "iana:start", {}),
        ]:
            self.assertIn(tuple(rule.split()), self.spoiled(pattern, replacement, **reply), pattern)
        self.assertEqual(self.spoiled("^$", ""), set())
