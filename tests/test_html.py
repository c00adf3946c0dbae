"""Reading pages and RDF as they are published: encodings, untidy markup, limits, illegal IRIs."""

import resource

from support import rdf
from support.programs import Case, shared
from support.servers import scripted

BASE = "http://example.org/"
TITLE = '<p property="dc:title">%s</p>'
XHTML = '<html xmlns="http://www.w3.org/1999/xhtml" %s><head/><body>%s</body></html>'


class Reading(Case):
    def convert(self, content, ending="html", status=0):
        path = self.folder / f"page.{ending}"
        path.write_bytes(rdf.as_bytes(content))
        done = self.store.run("convert", path.name, "--base", BASE, status=status)
        self.output, self.messages = done.stdout, done.stderr
        return done.stdout

    def values(self, content, ending="html"):
        return sorted(map(str, rdf.serdi(self.convert(content, ending)).objects()))

    def assert_reads(self, content, expected, ending="html"):
        graph = rdf.serdi(self.convert(content, ending))
        rdf.assert_same(graph, rdf.turtle(f"@base <{BASE}> . {expected}"))

    def assert_refused(self, content, message, ending="html"):
        self.convert(content, ending, status=1)
        self.assertIn(message, self.messages)

    def crawl(self, page, media_type="text/html"):
        """The Dublin Core of the one aggregation in the page."""

        def script(request):
            found = request.path == "/"
            request.reply(page if found else "", 200 if found else 404, media_type)

        store = self.new_store()
        with scripted(script) as server:
            self.messages = store.run("crawl", server.url + "/", "--delay", 0).stderr
        [item] = store.lines()
        return item["dc"]


def hub_page(content, root=f'prefix="ore: {rdf.ORE}"'):
    return (
        f'<html {root}><body><div class="ResourceMap" about=""><a rel="ore:describes" href="#a">'
        f'</a></div><div class="Aggregation" about="#a">{content}</div></body></html>'
    )


class HtmlEncodings(Reading):
    def assert_decodes(self, head, encoding, text="Привет"):
        with self.subTest(head=head[:80], encoding=encoding):
            self.assertEqual(self.values((head + TITLE % text).encode(encoding)), [text])
            self.assertEqual(self.messages, "")

    def test_a_byte_order_mark_outranks_a_meta(self):
        for encoding in "utf-8", "utf-16-le", "utf-16-be":
            self.assert_decodes("\ufeff<meta charset=koi8-r>", encoding)

    def test_the_transport_outranks_a_meta_unless_its_label_is_unknown(self):
        page = hub_page("<meta charset=koi8-r>" + TITLE % "Привет")
        for label, encoding in ("x-cp1251", "cp1251"), ("nonsense", "koi8-r"):
            found = self.crawl(page.encode(encoding), f"text/html; charset={label}")
            self.assertEqual(found["title"], ["Привет"])

    def test_declarations(self):
        for head in (
            "<META CharSet = ' KOI8-R '>",
            "<meta/charset=koi8-r>",
            '<meta content="text/html; charset charset = \'koi8\'" http-equiv="Content-Type">',
            '<meta name="x" content="charset=big5"><meta charset=koi8-r charset=big5>',
            "<!-- > <meta charset=big5> --><!--><meta charset=koi8-r>",
            '<link title="<meta charset=big5>"><metal charset=big5><meta charset=koi8-r>',
            "<meta charset=nonsense><meta charset=koi8-r>",
            "<script>'<meta charset=koi8-r>'</script>",
            "<script>'<meta charset=big5>'</script><meta charset=koi8-r>",
            "<!--" + "x" * 2000 + "--><meta charset=koi8-r>",
            '<?xml version="1.0" encoding="koi8-r"?>',
            '<?xml version="1.0" encoding="big5"?><meta charset=koi8-r>',
        ):
            self.assert_decodes(head, "koi8-r")

    def test_labels_mean_what_they_mean_to_a_browser(self):
        for label, encoding, text in (
            ("latin1", "cp1252", "“€”"),
            ("us-ascii", "cp1252", "é"),
            ("x-user-defined", "cp1252", "é"),
            ("utf-16", "utf-8", "é"),
            ("utf-7", "utf-8", "+AOk-é"),
            ("iso-8859-9", "cp1254", "ğ€"),
            ("tis-620", "cp874", "ก€"),
            ("gb2312", "gbk", "镕"),
            ("x-sjis", "cp932", "①\\~"),
            ("euc-jp", "euc-jp", "日本"),
            ("iso-2022-jp", "iso-2022-jp", "日本"),
            ("ks_c_5601-1987", "cp949", "똠"),
            ("big5", "big5", "中文"),
            ("mac", "mac-roman", "é"),
            ("x-mac-ukrainian", "mac-cyrillic", "ї"),
            ("866", "cp866", "ж"),
            ("l9", "iso8859-15", "€"),
        ):
            self.assert_decodes(f"<meta charset={label}>", encoding, text)
        self.assert_refused("<meta charset=iso-2022-kr>", "no browser reads")

    def test_without_a_declaration(self):
        self.assert_decodes("", "utf-8")
        self.assert_decodes("", "cp1252", "“é”")

    def test_the_last_letter_is_not_held_back(self):
        self.assertEqual(self.values(b"<meta charset=cp1258><p property=dc:title>ab"), ["ab"])

    def test_bad_bytes_are_replaced_with_a_warning(self):
        title = TITLE.encode() % b"a\xe2\x82b\xff\xed\xa0\x80c"
        for page, text in (
            (b"<meta charset=utf-8>\n" + title, "a\ufffdb" + "\ufffd" * 4 + "c"),
            (b"<meta charset=sjis>\n" + TITLE.encode() % b"a\x81 b", "a\ufffd b"),
            (("\n" + TITLE % "a\ud800b").encode("utf-16", "surrogatepass"), "a\ufffdb"),
            ("\n" + TITLE % "a\x01b", "a\ufffdb"),
        ):
            self.assertEqual(self.values(page), [text])
            self.assertRegex(self.messages, r"^[^\n]*page.html:2: .*U\+FFFD\n$")


UNTIDY = {
    "00": '<#a> t:title "T"; ore:aggregates </r/1>',
    "01": '<#a> t:title "One"; t:description "Two" . <#b> t:title "After"',
    "02": '<#a> ore:aggregates </r/1>, </r/2> . </r/1> t:title "One" . </r/2> t:title "Two"',
    "03": '<#a> t:title "Title"; t:creator "Ann"',
    "04": '<#a> t:title ""; t:creator "Ann"',
    "05": '<#a> t:title "T"; ore:aggregates </r/1>',
    "06": '<#a> t:title "A\u00a0B"; t:creator "Ann"',
    "07": '<#a> t:title "A✓B© C–D"',
    "08": '<#a> t:title "R&D"; ore:aggregates </r?id=1&copy=2&x=3>',
    "09": '<#a> t:title "T"; t:creator "Ann"; ore:aggregates </r/1>',
    "10": '<#a> t:title "OneTwo"; ore:aggregates </r/1>, </r/2>',
    "11": '<> t:title "Fostered" . <#a> t:creator "Ann"; t:date "2012"',
    "12": '<#a> t:title "One"; t:description "Two"',
    "13": '<#a> t:title "T"',
    "14": '<#a> t:title "TitleAnn"; t:creator "Ann"',
    "15": "<#a> ore:aggregates </r/my%20file%7C1.pdf>",
    "16": '<#a> t:title "TitleMore"; ore:aggregates </r/1> . </r/1> t:title "Cell"',
    "17": '<> t:title "A\u00a0B"',
}


class UntidyHtml(Reading):
    def test_convert_reads_what_a_browser_sees(self):
        pages = sorted(shared("untidy-html").iterdir())
        self.assertEqual([page.name[:2] for page in pages], list(UNTIDY))
        for page in pages:
            with self.subTest(page.name):
                expected = f"@prefix t: <{rdf.DCTERMS}> . {UNTIDY[page.name[:2]]} ."
                self.assert_reads(page.read_bytes(), expected, page.suffix[1:])

    def test_processing_instructions_are_no_text(self):
        page = "<!DOCTYPE html>" + TITLE % "Ti<?php echo 1; ?>d<?mark>e<!-- c -->s"
        self.assertEqual(self.values(page), ["Tides"])

    def test_crawl_recovers_titles(self):
        titles = {"01": "One", "03": "Title", "04": "Title", "10": "OneTwo", "12": "One"}
        for number, title in {**titles, "14": "Title", "16": "TitleMore"}.items():
            [path] = shared("untidy-html").glob(number + "-*")
            page = path.read_text().replace(
                "<title>", '<link rel="ore:describes" href="#a"><title>'
            )
            with self.subTest(path.name):
                self.assertEqual(self.crawl(page)["title"], [title])

    def test_crawl_keeps_blocks_where_their_author_put_them(self):
        for markup in (
            "<p><span @><h2>Title</h2></span></p>",
            "<P><SPAN @><H2>Title</H2></SPAN>",
            "<p><span @>Ti<div>tle</div></span></p>",
            "<p><span @><p>Title</p></span></p>",
            "<p><span @><ul><li>Ti<li>tle</ul></span></p>",
            "<p><b @><i><h2>Title</h2></i></b></p>",
            "<p><span about='#a'><span @><h3>Title</h3></span></span></p>",
            "<p @><h2>Title</h2></p>",
            "<h1 @><h2>Title</h2></h1>",
            "<span @><h2>Title</span></h2>",
            "<span @><div>Title</span>More</div>",
            "<b about='#a'><span @><div>Title</span></b></div>",
            "<p><span @><h2>Title</h2></p>",
            "<p><span @><h2>Title</h2></p></span>",
            "<p><span @><h2>Title</h2>",
            "<p><span @>Title<p><span>More</span>",
            "<p><span @>Title<h2>More</h2>",
            "<p @>Title<p>More</p></p>",
            "<p><span @><!-- </span> --><h2 title='</span>'>Title</h2></span></p>",
        ):
            with self.subTest(markup):
                content = markup.replace("@", 'property="dc:title"')
                found = self.crawl(hub_page(content + '<span property="dc:creator">Ann</span>'))
                self.assertEqual((found["title"], found["creator"]), (["Title"], ["Ann"]))

    def test_crawl_reads_undeclared_prefixes_with_one_warning(self):
        content = TITLE % "T" + '<p property="dcterms:creator">Ann</p>'
        for root in "", 'version="XHTML+RDFa 1.0"':
            found = self.crawl(hub_page(content, root))
            self.assertEqual((found["title"], found["creator"]), (["T"], ["Ann"]))
            self.assertEqual(self.messages.count("is not declared"), 1)
            self.assertNotIn(str(rdf.ORE), self.convert(hub_page(content, root)))

    def test_ill_formed_xhtml_is_read_once_as_html(self):
        self.convert(XHTML % ("", TITLE % "A" + "<br>" + TITLE % "B"), "xhtml")
        self.assertEqual(self.output.count("\n"), 2)
        self.assertRegex(self.messages, "page.xhtml:1: not well-formed.*read as HTML")

    def test_entities_of_the_xhtml_dtd_leave_a_page_xml(self):
        doctype = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML+RDFa 1.1//EN" "absent.dtd">'
        body = (
            '<b about="#b"/>' + TITLE % "&eacute;&LT;" + '<i property="dc:date" content="&eta;"/>'
        )
        expected = '<> dcterms:title "é<"; dcterms:date "η" .'
        self.assert_reads(doctype + XHTML % ("", body), expected, "xhtml")
        self.assertEqual(self.messages, "")


def repeated(form, count):
    return "".join(form.replace("@", str(number)) for number in range(count))


def seconds_spent():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


class HtmlLimits(Reading):
    def convert(self, *arguments, **options):
        before = seconds_spent()
        output = super().convert(*arguments, **options)
        self.assertLess(seconds_spent() - before, 5)
        return output

    def test_deep_pages_are_refused(self):
        for form in (
            "<div>",
            "<b id=@>",
            "<p><b id=@></p>",
            "<div><span></x>",
            "<table><td>",
            "<ul><li>",
            "<template>",
            "<svg>",
            "<a><div></a>",
            "<div/>",
        ):
            with self.subTest(form):
                self.assert_refused(
                    "\n\n" + repeated(form, 50_000),
                    "page.html:3: elements nest deeper than the limit of 256",
                )

    def test_the_limit_is_exact(self):
        self.assertEqual(self.values("<div>" * 253 + TITLE % "T" + "<br>"), ["T"])
        self.assert_refused("<div>" * 254 + TITLE % "T", "limit of 256")

    def test_flat_pages_are_read(self):
        markup = "<div>" * 300 + "<p" + repeated(" a@", 2000) + ">"
        for page in (
            "<p>x" * 20_000,
            "<ul>" + "<li><b><a href=x>x" * 20_000,
            "<dl>" + "<dt>x<dd>y" * 10_000,
            "<table>" + "<tr><td>x<td>y" * 10_000 + "</table>",
            "<select>" + "<optgroup><option>x" * 10_000 + "</select>",
            "<svg>" + "<path/>" * 20_000 + "</svg>",
            "<span>" * 250 + "</x></p>" * 20_000,
            f"<!--{markup}--><textarea>{markup}</textarea><p title='{markup}'>",
            f"<script><!--<script></script>{markup}--></script>",
        ):
            with self.subTest(page[:30]):
                self.assertEqual(self.values(page + TITLE % "T"), ["T"])

    def test_too_many_attributes(self):
        self.assertEqual(self.values(f"<div{repeated(' a@', 1024)}>" + TITLE % "T"), ["T"])
        for page in "<p" + repeated(" a@", 100_000), repeated("<body a@>", 100_000):
            self.assert_refused(page, "more attributes than the limit of 1024")
        for form in ' a@=""', ' xmlns:p@="urn:@"':
            self.assert_refused(XHTML % (repeated(form, 200_000), ""), "limit of 10000", "xhtml")

    def test_formatting_elements_that_multiply(self):
        for unclosed in repeated("<b id=@>", 250), f"<b id={'x' * 50_000}>":
            self.assert_refused("<p>" + unclosed + "<p>x" * 20_000, "limit of 256 times")

    def test_work_that_leaves_no_trace(self):
        self.assert_refused(f"<svg><{'g' * 300_000}>" + "</x>" * 100_000, "longer than the limit")

    def test_a_page_that_trips_gumbo_does_not_end_the_program(self):
        page = self.folder / "page.html"
        page.write_text("<table><svg><desc><![CDATA[x]]>y")
        self.store.run("convert", page, status=None)

    def test_many_prefixes_and_lists(self):
        count = 40_000
        prefixes = repeated("p@: urn:@: ", count)
        self.convert(f'<div prefix="{prefixes}">' + repeated('<p inlist property="p0:@">x', count))
        self.assertEqual(self.output.count("\n"), 3 * count)
        literal = '<p property="p0:x" datatype="rdf:XMLLiteral">' + "<br>" * count
        self.assertLess(len(self.convert(f'<div prefix="{prefixes}">{literal}')), 100 * count)

    def test_patterns_that_copy_each_other(self):
        def pattern(name, other):
            return (
                f'<p about="#{name}" typeof="rdfa:Pattern"><b property="dc:title">{name}</b>'
                f'<link property="rdfa:copy" href="#{other}"></p>'
            )

        user = '<link about="#u@" property="rdfa:copy" href="#0">'
        self.assertEqual(self.values(user + pattern(0, 1) + pattern(1, 0)), ["0", "1"])
        empty = '<p about="#%d" typeof="rdfa:Pattern" rel="rdfa:copy" href="#%d">'
        chain = "".join(empty % (number, number + 1) for number in range(2000))
        self.assert_refused(repeated(user, 2000) + chain, "rdfa:copy expands past the limit")


class IllegalRdf(Reading):
    def test_illegal_characters_in_iris_are_encoded(self):
        for ending in "ttl", "nt", "nq":
            text = '\n< urn:a b > <urn:p> <urn:{c|d}\\e\\u0020\\u00e9"#f> .\n'
            self.assertEqual(
                self.convert(text, ending),
                "<urn:a%20b> <urn:p> <urn:%7Bc%7Cd%7D%5Ce%20é%22#f> .\n",
            )
            self.assertRegex(self.messages, rf"^[^\n]*page.{ending}:2: illegal characters.*\n$")

    def test_relative_iris_in_ntriples_are_resolved(self):
        self.assert_reads('<> <urn:p> "1"^^<t> .\n', '<> <urn:p> "1"^^<t> .', "nt")
        self.assertIn("relative IRIs", self.messages)

    def test_strings_and_comments_are_left_alone(self):
        text = (
            "# it's <a b>\n"
            '<urn:s> <urn:p> "\\"<a b>", \'<c d> #\', """e "<f g>" h""", "", dc:a\\#b, "_:B1" .'
        )
        self.assert_reads(f"@prefix dc: <{rdf.DC}> . {text}", text, "ttl")
        self.assertEqual(self.messages, "")

    def test_an_iri_that_is_not_closed_is_refused(self):
        for text in "<urn:s <urn:p> <urn:o> .\n", "<urn:s> <urn:p> <urn:o .\n# >\n":
            self.assert_refused(text, "page.nt:", "nt")

    def test_labels_that_differ_in_case_stay_apart(self):
        self.assert_reads("_:B1 <urn:p> _:b1, _:B_1 .", "[] <urn:p> [], [] .", "ttl")

    def test_long_input_crosses_the_buffer(self):
        text = (
            repeated('<urn:a @> <urn:p> """x\\"@""" .\n', 9000) + f"<urn:{'x' * 200_000} y> a []."
        )
        self.assertEqual(self.convert(text, "ttl").count("%20"), 9001)

    def test_only_convert_refuses_a_node_id_that_is_no_name(self):
        document = (
            f'<rdf:RDF {rdf.XMLNS}><rdf:Description rdf:about=""><ore:describes>'
            '<rdf:Description rdf:about="#a" dc:title="T"><dcterms:relation rdf:nodeID="urn:1"/>'
            "</rdf:Description></ore:describes></rdf:Description></rdf:RDF>"
        )
        self.assert_refused(document, "no XML name: urn:1", "rdf")
        self.assertEqual(self.crawl(document, "application/rdf+xml")["title"], ["T"])
        self.assertIn("no XML name: urn:1", self.messages)
