"""XML as untidy repositories write it."""

import json

from support import oai
from support.programs import shared
from support.repository import HarvestCase, Repository, replying
from test_real_input import table

BEFORE, AFTER = oai.record("before", oai.dc("é")), oai.record("after", oai.dc("é"))


class Untidy(HarvestCase):
    def take(self, body, status=0, **headers):
        """Harvests `body`, whose token is "t", and a tidy page after it."""
        self.setUp()
        self.serve(Repository())
        self.remote.fail_next(replying(body, **headers), replying(oai.page(oai.record("next"))))
        self.done = self.store.run("harvest", self.url, "--json", "--retries", 0, status=status)
        self.summary = json.loads(self.done.stdout or "{}")

    def titles(self):
        return {key: line["dc"]["title"][0] for key, line in self.store.items().items()}

    def around(self, middle):
        return oai.page(BEFORE, "@", AFTER, token="t").encode().replace(b"@", middle)

    def test_faults_of_text_are_repaired_counted_and_reported(self):
        for raw, title, report in [
            (b"a\x0bb\x00\x1fc\xef\xbf\xbf", "a bc\ufffd", "characters that XML forbids"),
            (
                b"a&#11;b&#x0;&#xD83D;&#xDE00;&#xD800;&#99999999999999999999;",
                "a b😀\ufffd\ufffd",
                "forbids",
            ),
            ("“CAFÉ” é…”".encode("cp1252"), "“CAFÉ” é…”", "not in the declared encoding"),
            (b"x <? y", "x <? y", "a bare & or <"),
            (b"\x93caf\xe9\x94 \x80", "“café” €", "not in the declared encoding"),
            ("é".encode() + b"\xe2\x80 \x92", "é\ufffd ’", "not in the declared encoding"),
            (b"&eacute;&nbsp;&rarrw;&LT;&amp;&#233;", "é\xa0↝<&é", "HTML entities"),
            (b"R&D & &notanentity; a < b ]]>", "R&D & &notanentity; a < b ]]>", "a bare & or <"),
            (b"<![CDATA[&nbsp; <b>\x01]]><!-- & -->", "&nbsp; <b>", "forbids"),
        ]:
            with self.subTest(raw):
                self.take(self.around(oai.record("x", oai.dc("@")).encode().replace(b"@", raw)))
                self.assertEqual(
                    self.titles(), {"before": "é", "x": title, "after": "é", "next": "Title next"}
                )
                self.assertEqual(
                    (self.summary["new"], self.summary["unchanged"], self.summary["repaired"]),
                    (4, 0, 1),
                )
                self.assertRegex(self.done.stderr, f"repaired 1 record, x .*{report}")

    def test_a_declaration_inside_a_record(self):
        self.take(
            self.around(oai.record("x", '\ufeff<?xml version="1.0"?>\n' + oai.dc("X")).encode())
        )
        self.assertEqual((self.titles()["x"], self.summary["repaired"]), ("X", 1))

    def test_text_around_the_document_and_between_records(self):
        warning = b"<br />\n<b>Warning</b>: x in <b>/srv/oai.php</b> on line <b>3</b><br>\n"
        tidy = self.around(b"")
        for body, repaired in [
            (b"\xef\xbb\xbf" + tidy, 0),
            (b"\n \xef\xbb\xbf" + tidy, 1),
            (warning + tidy, 1),
            (b"Notice: a & b\n" + tidy, 1),
            (tidy + warning, 1),
            (tidy + b"Warning in /srv/OAI-PMH/x.php", 1),
            (tidy.replace(b"<ListRecords>", warning + b"<ListRecords>"), 1),
            (tidy.replace(b"<OAI-PMH", b'<OAI-PMH xsi:schemaLocation="a b"'), 1),
            (self.around(b"<b>Notice</b>"), 1),
            (self.around(warning), 1),
        ]:
            self.take(body)
            self.assertEqual(
                (self.live(), self.summary["repaired"]), (["after", "before", "next"], repaired)
            )

    def test_a_bare_ampersand_in_the_token(self):
        self.take(oai.page(BEFORE, token="a@b").replace("@", "&"))
        self.assertEqual(self.remote.asked[1]["resumptionToken"], "a&b")

    def test_declared_encodings_are_converted_with_or_without_other_faults(self):
        for encoding, title in [
            ("ISO-8859-1", "été"),
            ("windows-1251", "море"),
            ("Shift_JIS", "干潟"),
            ("UTF-16", "干潟"),
        ]:
            for tail in "", " & ":
                self.take(
                    oai.page(oai.record("x", oai.dc(title + tail)), token="t")
                    .replace("UTF-8", encoding)
                    .encode(encoding)
                )
                self.assertEqual(self.titles()["x"], title + tail)
        self.take(oai.page(BEFORE, token="t").replace("UTF-8", "utf-16"))
        self.assertEqual(self.titles()["before"], "é")

    def test_both_readings_of_a_page_agree_on_its_encoding(self):
        page = oai.page(BEFORE, oai.record("x", oai.dc("é &")), AFTER)
        for body, media_type in [
            (page.replace(' encoding="UTF-8"', ""), "text/xml; charset=ISO-8859-1"),
            ("\ufeff" + page.replace("UTF-8", "ISO-8859-1"), "text/xml"),
            (b"In OAI-PMH.php\n" + page.replace("UTF-8", "IBM850").encode("cp850"), "text/xml"),
            (page.replace("UTF-8", "UTF-16").encode("utf-16-le"), "text/xml"),
        ]:
            self.take(body, media_type=media_type)
            self.assertEqual(self.titles(), {"before": "é", "x": "é &", "after": "é"})

    def test_something_left_open_does_not_swallow_later_records(self):
        for opening, later in (
            ("<![CDATA[", "<![CDATA[x]]>"),
            ("<!--", "<!--x-->"),
            ("<?a ", "<?a?>"),
        ):
            last = oai.record("last", oai.dc("L")).replace("</oai_dc:dc>", later + "</oai_dc:dc>")
            headless = oai.record("odd").replace("<header>", "<note/><header>")
            self.take(oai.page(oai.record("x", oai.dc(opening)), headless, AFTER, last), 3)
            self.assertEqual(self.live(), ["after", "last", "odd"])

    def test_what_is_nearly_a_record_is_set_aside(self):
        whole = oai.record("x")
        for near in [
            whole.replace("<record>", "").replace("</record>", ""),
            whole.replace("record>", "Record>"),
            whole.replace("</header>", "</header><header><identifier>y</identifier></header>"),
            whole.replace("<identifier>", "<identifier><b>Notice</b>"),
            '<header status="deleted"><identifier>x</identifier></header>',
        ]:
            self.take(self.around(near.encode()), 3)
            self.assertEqual(self.live(), ["after", "before", "next"])

    def test_what_is_nearly_a_token_never_ends_the_list(self):
        page = oai.page(BEFORE, token="t")
        token = "<resumptionToken>t</resumptionToken>"
        for body in [
            page.replace("resumptionToken", "resumptiontoken"),
            page.replace(">t<", "><b>Notice</b>t<"),
            page.replace(token, '<error code="badArgument"/>'),
            page.replace(
                token + "</ListRecords>", "</ListRecords>" + token.replace(">t", ' xmlns="u:x">t')
            ),
        ]:
            self.take(body, 1)
        self.take(page.replace(token, token + "<resumptionToken/>"))
        self.assertIn("next", self.live())
        self.take(page.replace(token, "<br /><b>Fatal error</b>: out of memory"))
        self.assertIn("may be incomplete", self.done.stderr)

    def test_any_prefix_or_no_namespace(self):
        plain = oai.page(BEFORE, token="t")
        prefixed = (
            plain.replace("<", "<o:")
            .replace("<o:/", "</o:")
            .replace("o:?", "?")
            .replace("o:oai_dc:", "oai_dc:")
            .replace("o:dc:", "dc:")
        )
        for body in [
            prefixed.replace("xmlns=", "xmlns:o="),
            plain.replace(f' xmlns="{oai.OAI}"', ""),
            plain.replace('2.0/">', '2.0">', 1),
        ]:
            for fault in "é", "&eacute;":
                self.take(body.replace("é", fault))
                self.assertEqual(self.titles(), {"before": "é", "next": "Title next"})

    def test_a_payload_may_look_like_the_envelope(self):
        inner = '<w xmlns="urn:w">' + oai.record("inner", "<x/>") * 2 + "<t>@</t></w>"
        for text, status, live in ("a", 0, ["x"]), ("&", 0, ["x"]), ("<b>", 3, []):
            self.take(self.around(oai.record("x", inner.replace("@", text)).encode()), status)
            self.assertEqual(self.live(), ["after", "before", "next"] + live)
            self.assertEqual(self.summary["set_aside"], 1 - len(live))

    def test_datestamps_in_many_forms(self):
        forms = {
            "20210311": "2021-03-11",
            "2021-03-11T10:20:30": "2021-03-11T10:20:30Z",
            "2021-03-11T10:20:30.999Z": "2021-03-11T10:20:30Z",
            "2021-03-11 00:20:30+01:00": "2021-03-10T23:20:30Z",
            "2021-03-11T10:20-0230": "2021-03-11T12:50:00Z",
            "last Tuesday": "last Tuesday",
        }
        self.take(oai.page(*(oai.record(form, datestamp=form) for form in forms)))
        self.assertEqual(
            {key: line["source_datestamp"] for key, line in self.store.items().items()}, forms
        )

    def test_a_record_beyond_repair_is_set_aside_with_its_bytes(self):
        good = oai.record("x", oai.dc("@")).strip().encode()
        for broken, reason in [
            (good.replace(b"@", b"<b>caf\xe9"), "mismatch"),
            (good.replace(b"@", b"</b>"), "mismatch"),
            (good.replace(b"@", b"<u:x/>"), "prefix u"),
            (good.replace(b"@", b'<a b="c>'), "not well-formed|never closed"),  # varies by libxml2
            (good.replace(b"@", b"<![CDATA["), "never closed"),
            (good.replace(b"</record>", b""), "mismatch"),
            (good[: good.index(b"@")], "mismatch"),
            (good.replace(b"@", b"<a>" * 300 + b"</a>" * 300), "limit of 256"),
            (good.replace(b"<metadata>", b"<metadata>text"), "text outside"),
        ]:
            with self.subTest(broken[-90:]):
                self.take(self.around(broken), 3)
                self.assertEqual(self.live(), ["after", "before", "next"])
                (reject,) = json.loads(self.store.out("status", "--rejected", "--json"))
                self.assertEqual(
                    (reject["identifier"], reject["record"].encode(reject["encoding"])),
                    ("x", broken),
                )
                self.assertRegex(reject["reason"], reason)
                self.assertTrue(reject["place"].endswith("metadataPrefix=oai_dc:4"))

    def test_a_reject_is_kept_once_and_goes_when_the_record_comes_whole(self):
        self.serve(Repository(3))
        self.remote.put("1", "<b>")
        for _ in range(2):
            self.harvest(status=3)
        self.assertEqual([row[1] for row in self.store.rows("status", "--rejected")], ["1"])
        self.remote.put("1")
        self.harvest()
        self.assertEqual(self.store.rows("status", "--rejected"), [])

    def test_a_record_past_the_size_limit_is_set_aside(self):
        self.take(self.around(oai.record("x", oai.dc("a" * (64 << 20))).encode()), 3)
        self.assertIn("past the limit of 64 MiB", self.done.stderr)
        self.assertEqual(self.live(), ["after", "before", "next"])

    def test_no_external_entity_or_dtd_is_loaded(self):
        self.serve(Repository())
        (self.folder / "secret").write_text("leaked")
        doctype = (
            f'<!DOCTYPE OAI-PMH SYSTEM "{self.server.url}/dtd" ['
            f'<!ENTITY e SYSTEM "file://{self.folder}/secret">'
            f'<!ENTITY % p SYSTEM "{self.server.url}/p"> %p;]>\n<OAI-PMH'
        )
        self.remote.fail_next(
            replying(oai.page(oai.record("x", oai.dc("&e;"))).replace("<OAI-PMH", doctype))
        )
        self.harvest()
        self.assertEqual(self.titles(), {"x": "&e;"})
        self.assertEqual([path for path in self.server.requests if "verb=" not in path], [])


class Saved(HarvestCase):
    CAUSES = {
        "Identify": "as if it were Identify",
        "ListSets": "as if it were ListSets",
        "ListIdentifiers": "as if it were ListIdentifiers",
        "ListMetadataFormats": "as if it were ListMetadataFormats",
        "broken-erasmus-Identify.xml": "tag mismatch",
        "broken-html-page-http200.html": "an HTML page",
        "qdl-error-resumption.xml": "badResumptionToken",
        "zenodo-error-badResumptionToken-http422.xml": "badResumptionToken",
    }

    def test_every_saved_response_gives_its_result_or_its_cause(self):
        for row in table("responses/SOURCES.tsv"):
            with self.subTest(row["file"]):
                self.check(row)

    def check(self, row):
        self.setUp()
        body = (shared("responses") / row["file"]).read_bytes()
        status = 422 if "http422" in row["file"] else 200

        def script(request):
            is_first = request.arguments.keys() == {"verb", "metadataPrefix"}
            request.reply(
                *(body, status) if is_first else (oai.envelope(f"<{request.arguments['verb']}/>"),)
            )

        self.serve(script)
        prefix = row["metadata format"].split(",")[0].replace("-", "oai_dc")
        cause = self.CAUSES.get(row["file"]) or self.CAUSES.get(row["verb"])
        if cause:
            self.assertIn(cause, self.messages("--format", prefix))
            return
        tally = self.harvest("--format", prefix)
        records = 2 if "static" in row["file"] else int(row["records"])
        self.assertEqual(
            (tally.get("new", 0) + tally.get("deleted", 0), tally.get("deleted", 0)),
            (records, int(row["deleted"])),
        )
        self.assertEqual("repaired" in tally, row["well-formed"] == "no")
