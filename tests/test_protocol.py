"""The provider's OAI-PMH, to the letter."""

import gzip

from lxml import etree

from support import oai
from support.oai import NS
from support.served import Served
from support.servers import fetch, next_second, serving


def token_of(response):
    return response.find(".//o:resumptionToken", NS)


class Protocol(Served):
    def test_each_error_in_its_place(self):
        self.serve("id,set\na,s\ngone,\n")
        self.store.run("delete", "gone")
        listing = "verb=ListRecords&metadataPrefix=oai_dc"
        getting = "verb=GetRecord&metadataPrefix=oai_dc&identifier="
        responses = []
        for code, queries in {
            "badVerb": ["", "verb=", "verb=identify", "verb=Identify&verb=Identify", "verb=%FF"],
            "badArgument": [
                "verb=Identify&x=1",
                "verb=ListRecords",
                listing + "&metadataPrefix=oai_dc",
                listing + "&set=",
                listing + "&set=a::b",
                listing + "&from=2026-02-30",
                listing + "&from=2026-01-01&until=2026-01-02T00:00:00Z",
                getting + "%00",
                listing + "&from=2026-01-02&until=2026-01-01",
                listing + "&resumptionToken=1",
                "verb=ListRecords&metadataPrefix=%3Cx%3E",
                getting + "%FF",
                getting,
                getting + "%C0%AF",
                getting + "%ED%A0%80",
                "verb=Identify&%FF=1",
                "verb=Identify&=",
                "verb=ListSets&resumptionToken=",
                "verb=GetRecord&resumptionToken=1",
                "verb=ListSets&set=s",
                listing + "&from=2026-01-01&from=2026-01-01",
                listing + "&until=2026-01-01T24:00:00Z",
                listing + "&until=2026-01-01T00:00:00",
                listing + "&until=2026-01-01T00:00:00%2B01:00",
                listing + "&from=2026-01",
                listing + "&from=2100-02-29",
            ],
            "badResumptionToken": [
                "verb=ListRecords&resumptionToken=%22x%3C",
                "verb=ListSets&resumptionToken=1.2",
            ],
            "cannotDisseminateFormat": [
                "verb=ListRecords&metadataPrefix=mods",
                "verb=GetRecord&metadataPrefix=mods&identifier=oai:sheaf.invalid:a",
            ],
            "idDoesNotExist": [
                getting + "a",
                getting + "%25%25%22",
                getting + "oai:sheaf.invalid:%2561",
                "verb=ListMetadataFormats&identifier=b",
            ],
            "noMetadataFormats": ["verb=ListMetadataFormats&identifier=oai:sheaf.invalid:gone"],
            "noRecordsMatch": [
                listing + "&set=t",
                listing + "&from=2999-01-01",
                listing + "&until=1960-01-01",
            ],
        }.items():
            for query in queries:
                reply = fetch(f"{self.base}/oai?{query}")
                responses.append(etree.fromstring(reply.body))
                self.assertEqual((reply.status, oai.codes(responses[-1])), (200, [code]), query)
                self.assertEqual(
                    not responses[-1].find("o:request", NS).attrib,
                    code in ("badVerb", "badArgument"),
                    query,
                )
        oai.validate(responses)

    def test_no_set_hierarchy(self):
        self.serve("id\na\n")
        self.assertEqual(oai.codes(oai.ask(self.base, "ListSets")), ["noSetHierarchy"])
        self.assertEqual(
            oai.codes(oai.ask(self.base, "ListRecords", metadataPrefix="mods", set="s")),
            ["cannotDisseminateFormat", "noSetHierarchy"],
        )

    def test_tokens_page_a_list_and_carry_its_filters(self):
        self.serve("id,set\n" + "".join(f"{n},{'st'[n % 2]}:{n}\n" for n in range(12)), 3)
        responses = list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc", set="s"))
        tokens = [response.find(".//o:resumptionToken", NS) for response in responses]
        self.assertEqual(
            [(dict(token.attrib), bool(token.text)) for token in tokens],
            [
                ({"completeListSize": "6", "cursor": "0"}, True),
                ({"completeListSize": "6", "cursor": "3"}, False),
            ],
        )
        self.assertEqual(self.listed(set="s"), ["0", "2", "4", "6", "8", "10"])
        self.assertEqual(len(oai.every(self.base, "ListSets", "//o:setSpec")), 14)
        for verb, text in ("ListIdentifiers", tokens[0].text), (
            "ListRecords",
            "1" + tokens[0].text,
        ):
            self.assertEqual(
                oai.codes(oai.ask(self.base, verb, resumptionToken=text)), ["badResumptionToken"]
            )

    def test_from_and_until_are_inclusive(self):
        self.serve("id\na\nb\n", 1)
        for text in "id\nc\nd\n", "id\ne\n":
            next_second()
            self.store.load(text)
        stamps = {key: line["datestamp"] for key, line in self.store.items().items()}
        self.assertEqual(self.listed(from_=stamps["c"]), ["c", "d", "e"])
        self.assertEqual(self.listed(until=stamps["c"]), ["a", "b", "c", "d"])
        self.assertEqual(self.listed(from_=stamps["c"], until=stamps["c"]), ["c", "d"])
        self.assertEqual(len(self.listed(from_=stamps["a"][:10], until=stamps["e"][:10])), 5)

    def test_a_change_during_a_walk_loses_nothing(self):
        self.serve("id\na\nb\nc\n", 1)
        walk = oai.pages(self.base, "ListIdentifiers", metadataPrefix="oai_dc")
        next(walk)
        self.store.run("delete", "a")
        self.assertEqual(
            [
                (
                    response.findtext(".//o:identifier", None, NS)[-1],
                    response.find(".//o:header", NS).get("status"),
                )
                for response in walk
            ],
            [("b", None), ("c", None), ("a", "deleted")],
        )

    def test_a_stored_format_is_listed_only_for_its_items(self):
        self.serve("id\nown\n")
        mods = '<mods xmlns="http://www.loc.gov/mods/v3"/>'
        self.store.load(
            oai.page(oai.record("1", mods, ["x"]), oai.record("2", mods), prefix="mods"),
            "--source",
            "s",
        )
        self.assertEqual(
            (self.listed("mods"), self.listed("mods", set="s:x"), self.listed()),
            (["s/1", "s/2"], ["s/1"], ["own", "s/1", "s/2"]),
        )
        for key, extra in ("own", []), ("s/1", ["mods"]):
            self.assertEqual(
                oai.every(
                    self.base,
                    "ListMetadataFormats",
                    "//o:metadataPrefix/text()",
                    identifier=f"oai:sheaf.invalid:{key}",
                ),
                ["oai_dc", "oai_ore"] + extra,
            )
        self.store.run("delete", "1")
        oai.validate(list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc")))
        self.assertEqual(
            oai.every(
                self.base,
                "GetRecord",
                "//o:header/@status | //o:setSpec/text()",
                identifier="oai:sheaf.invalid:s/1",
                metadataPrefix="mods",
            ),
            ["deleted", "s:x"],
        )

    def test_post_is_as_get(self):
        self.serve("id\na+b c\n")
        reply = fetch(
            self.base + "/oai",
            "POST",
            "verb=GetRecord&metadataPrefix=oai_dc&identifier=" "oai%3Asheaf.invalid%3Aa%2Bb%2520c",
            {"Content-Type": "application/x-www-form-urlencoded"},
        )
        self.assertIn(b"<identifier>oai:sheaf.invalid:a+b%20c</identifier>", reply.body)

    def test_gzip_when_asked_for(self):
        self.serve("id\na\n")
        for path in "/oai?verb=Identify", "/oai?verb=x", "/items/a":
            plain = fetch(self.base + path)
            packed = fetch(self.base + path, headers={"Accept-Encoding": "br, gzip"})
            self.assertEqual(
                [reply.headers["Content-Encoding"] for reply in (plain, packed)], [None, "gzip"]
            )
            self.assertIn("Accept-Encoding", plain.headers["Vary"])
            self.assertEqual(gzip.decompress(packed.body)[-200:], plain.body[-200:])


class Identify(Served):
    def values(self):
        response = oai.ask(self.base, "Identify")
        oai.validate([response])
        return {etree.QName(each).localname: each.text for each in response[2].iter()}

    def test_its_values_are_true(self):
        self.serve("id\na\nb é\n")
        self.store.run("config", "repository-id", "hub.example.org")
        self.store.run("delete", "a")
        values = self.values()
        self.assertEqual(
            [values[key] for key in ("baseURL", "compression", "repositoryIdentifier")],
            [self.base + "/oai", "gzip", "hub.example.org"],
        )
        self.assertEqual(values["sampleIdentifier"], "oai:hub.example.org:b%20%C3%A9")
        self.assertEqual(len(self.listed(from_=values["earliestDatestamp"])), 2)

    def test_a_mirror_claims_no_scheme_that_none_of_its_items_has(self):
        self.store.load(oai.page(oai.record("oai:other.example:1")), "--mirror")
        self.base = self.enterContext(serving(self.store))
        self.assertNotIn("oai-identifier", self.values())
        self.store.run("config", "repository-id", "other.example")
        self.assertEqual(self.values()["sampleIdentifier"], "oai:other.example:1")


class Sets(Served):
    def headers(self, **arguments):
        return [
            (header[0].text.split(":")[2], header.get("status"), [s.text for s in header[2:]])
            for header in oai.every(
                self.base, "ListIdentifiers", "//o:header", metadataPrefix="oai_dc", **arguments
            )
        ]

    def test_a_header_names_the_fewest_sets(self):
        self.serve("id,set\n1,a||a:b:c||d||ab\n")
        self.assertEqual(self.headers(), [("1", None, ["a:b:c", "d", "ab"])])

    def test_an_item_that_leaves_comes_with_its_true_sets_in_lists_of_changes(self):
        self.serve("id,set\n1,a:x\n2,a:x\n3,a:x\n", 1)
        self.store.load("id,set\n1,b\n2,a:y\n")
        stays, moved_within, left = ("3", None, ["a:x"]), ("2", None, ["a:y"]), ("1", None, ["b"])
        self.assertEqual(self.headers(set="a"), [stays, moved_within])
        self.assertEqual(self.headers(set="a:x"), [stays])
        for spec in "a", "a:x":
            self.assertEqual(
                self.headers(set=spec, from_="2000-01-01"), [stays, left, moved_within]
            )
        self.store.run("delete", "1")
        self.assertEqual(self.headers(set="a", from_="2000-01-01")[2:], [("1", "deleted", ["b"])])
        self.store.load("id,set\n1,a:x\n")
        self.assertEqual(self.headers(set="a:x"), [stays, ("1", None, ["a:x"])])
        self.store.run("check")

    def test_sheaf_as_the_harvester_of_one_set_finds_out(self):
        self.serve("id,set\n1,a\n2,a\n3,a\n")
        copy = self.new_store()
        copy.run("harvest", self.base + "/oai", "--set", "a", "--mirror")
        self.store.load("id,set\n1,b\n2,\n")
        copy.run("harvest")
        self.assertEqual(
            {line["identifier"][-1]: (line["deleted"], line["sets"]) for line in copy.lines()},
            {"1": (False, ["b"]), "2": (False, []), "3": (False, ["a"])},
        )


class Tokens(Served):
    def first_token(self, verb="ListIdentifiers", **arguments):
        return token_of(oai.ask(self.base, verb, metadataPrefix="oai_dc", **arguments)).text

    def follow(self, token):
        return oai.ask(self.base, "ListIdentifiers", resumptionToken=token)

    def test_a_token_outlives_its_server_but_fits_no_other_store(self):
        self.store.load("id\na\nb\nc\n")
        self.store.run("config", "page-size", 1)
        with serving(self.store) as self.base:
            token = self.first_token()
            page = etree.tostring(self.follow(token)[2])
        self.assertRegex(token, r"^[A-Za-z0-9._~-]+$")
        with serving(self.store) as self.base:
            self.assertEqual(etree.tostring(self.follow(token)[2]), page)
        self.store = self.new_store()
        self.serve("id\na\nb\nc\n", 1)
        self.assertEqual(oai.codes(self.follow(token)), ["badResumptionToken"])

    def test_a_restored_backup_refuses_the_tokens_from_after_it(self):
        self.store.load("id\na\nb\nc\n")
        self.store.run("config", "page-size", 1)
        self.store.run("backup", "saved")
        with serving(self.store) as self.base:
            early = self.first_token()
            self.store.load("id\nd\n")
            late = self.first_token()
            next_second()
            self.store.run("restore", "saved")
            self.assertEqual(oai.codes(self.follow(early)), [])
            self.assertEqual(oai.codes(self.follow(late)), ["badResumptionToken"])

    def test_the_last_page_is_not_empty_even_if_its_items_have_left_the_list(self):
        self.serve("id,set\na,s\nb,s\nc,s\n", 1)
        tokens = [self.first_token(set="s")]
        tokens.append(self.first_token(until=self.store.items()["a"]["datestamp"]))
        next_second()
        self.store.load("id,set\nb,t\nc,t\n")
        for token in tokens:
            last = self.follow(token)
            self.assertEqual(last.xpath("//o:setSpec/text()", namespaces=NS), ["t"])
            self.assertEqual(
                (token_of(last).text, dict(token_of(last).attrib)),
                (None, {"completeListSize": "2", "cursor": "1"}),
            )

    def test_a_list_that_just_fills_a_page_has_no_token(self):
        self.serve("id,set\na,s\nb,t\n", 2)
        self.assertIsNone(token_of(oai.ask(self.base, "ListRecords", metadataPrefix="oai_dc")))
        self.assertIsNone(token_of(oai.ask(self.base, "ListSets")))

    def test_a_size_is_withheld_once_a_change_may_have_made_it_wrong(self):
        self.serve("id\na\nb\nc\n", 1)
        walk = oai.pages(self.base, "ListIdentifiers", metadataPrefix="oai_dc")
        sizes = [token_of(next(walk)).get("completeListSize")]
        self.store.load("id\nd\n")
        sizes += [token_of(response).get("completeListSize") for response in walk]
        self.assertEqual(sizes, ["3", None, None, "4"])

    def test_a_hundred_thousand_items_with_one_datestamp(self):
        keys = [str(number * 7919 % 100003) for number in range(100000)]
        self.serve("id\n" + "\n".join(keys), 7001)
        responses = list(oai.pages(self.base, "ListIdentifiers", metadataPrefix="oai_dc"))
        self.assertEqual(
            [dict(token_of(response).attrib) for response in responses],
            [{"completeListSize": "100000", "cursor": str(n)} for n in range(0, 100000, 7001)],
        )
        (stamp,) = {each.text for page in responses for each in page.iterfind(".//{*}datestamp")}
        self.assertEqual(self.listed(from_=stamp, until=stamp), keys)

    def test_pages_are_bounded_in_bytes(self):
        sizes = [3, 3, 3, 9, 1]
        self.serve("id,title\n" + "".join(f"{n},{'x' * (m << 20)}\n" for n, m in enumerate(sizes)))
        responses = list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc"))
        self.assertEqual(
            [
                [len(title.text) >> 20 for title in page.iterfind(".//dc:title", NS)]
                for page in responses
            ],
            [[3, 3], [3], [9], [1]],
        )
        self.assertEqual([token_of(page).get("cursor") for page in responses], list("0234"))
