"""Harvested records say where they came from."""

from support import oai
from support.oai import NS, OAI
from support.programs import Case, shared
from support.servers import scripted, serving

RIGHTS = f"<about>{oai.dc('Free to use')}</about>"


def hops(record):
    """The latest first: base URL, identifier, datestamp, namespace, harvest date, altered."""
    found = []
    for provenance in record.iterfind(f"o:about/{{{OAI}provenance}}provenance", NS):
        assert not found, "a record has one provenance"
        for hop in provenance.iter("{*}originDescription"):
            assert len(hop.getparent()) == (5 if found else 1)
            found.append((*[each.text for each in hop[:4]], *hop.attrib.values()))
    return found


def with_about(record, about):
    return record.replace("</record>", about + "</record>")


class Provenance(Case):
    def served(self, store, prefix="oai_dc"):
        with serving(store) as base:
            responses = list(oai.pages(base, "ListRecords", metadataPrefix=prefix))
        oai.validate(responses)
        return [record for page in responses for record in page.iterfind(".//o:record", NS)]

    def test_hops_nest_and_other_abouts_stay(self):
        page = oai.page(with_about(oai.record("7", datestamp="2019-03-04"), RIGHTS + "<about/>"))
        with scripted(lambda request: request.reply(page)) as origin:
            self.store.run("harvest", origin.url + "/oai?key=secret", "--source", "one")
        expected = [
            (
                origin.url + "/oai",
                "7",
                "2019-03-04",
                OAI + "oai_dc/",
                "2020-06-01T12:00:00Z",
                "false",
            )
        ]
        store = self.store
        for options in ("--source", "two"), ("--mirror",):
            (record,) = self.served(store)
            self.assertEqual(hops(record), expected)
            following = self.new_store()
            with serving(store) as base:
                following.run("harvest", base + "/oai", *options)
            (copy,) = self.served(following)
            harvest_date = hops(copy)[0][4]
            self.assertGreaterEqual(harvest_date, oai.header(record, "datestamp"))
            origin = (
                base + "/oai",
                oai.header(record, "identifier"),
                oai.header(record, "datestamp"),
            )
            expected.insert(0, (*origin, OAI + "oai_dc/", harvest_date, "false"))
            store = following
        self.assertEqual(hops(copy), expected)
        self.assertEqual(copy.xpath("o:about//dc:title/text()", namespaces=NS), ["Free to use"])
        self.assertEqual(len(copy.findall("o:about", NS)), 2)

    def test_repaired_and_derived_records_are_altered(self):
        self.store.load(oai.page(oai.record("1"), oai.record("2", oai.dc("Salt & silt"))))
        for prefix, altered in ("oai_dc", ["false", "true"]), ("oai_ore", ["true", "true"]):
            self.assertEqual(
                [hops(record)[0][3::2] for record in self.served(self.store, prefix)],
                [(OAI + "oai_dc/", each) for each in altered],
            )

    def test_own_items_and_tombstones_have_none(self):
        self.store.load("id\na\n")
        self.store.load(oai.page(oai.record("1", deleted=True)), name="page.xml")
        self.assertEqual([hops(record) for record in self.served(self.store)], [[], []])

    def test_what_the_schema_forbids_is_made_valid(self):
        self.store.load(oai.page(oai.record("100%[x]", datestamp="last week")))
        self.assertEqual(
            hops(self.served(self.store)[0])[0][1:3], ("100%25%5Bx%5D", "2020-06-01T12:00:00Z")
        )

    def test_an_unchanged_record_keeps_its_first_harvest(self):
        self.store.load(oai.page(oai.record("1")))
        self.store.load(oai.page(oai.record("1"), oai.record("2"), date="2021-01-01T00:00:00Z"))
        self.assertEqual(
            [hops(record)[0][4][:4] for record in self.served(self.store)], ["2020", "2021"]
        )

    def test_every_real_record_gets_a_valid_one(self):
        for path in sorted(shared("responses").glob("*.xml")):
            self.store.run("import", path, status=None)
        records = self.served(self.store, "oai_ore")
        live = [record for record in records if oai.payload(record) is not None]
        self.assertGreater(len(live), 500)
        self.assertEqual([oai.header(each, "identifier") for each in live if not hops(each)], [])
        self.store.run("check")
