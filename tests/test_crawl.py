"""The crawler, on small sites with one peculiarity each."""

from support import rdf
from support.programs import Case
from support.servers import scripted


def map_page(*members, about="#a", head="", more=""):
    links = "".join(f'<a rel="ore:aggregates" href="{member}">m</a>' for member in members)
    return rdf.rdfa(
        f'<link rel="ore:describes" href="{about}"><div about="{about}">{links}{more}</div>', head
    )


def site(pages):
    """Serves HTML by path and query; a function answers for itself."""

    def script(request):
        page = pages.get(request.path)
        if callable(page):
            page(request)
        else:
            request.reply(page or "", 200 if page else 404, "text/html")

    return script


def moved(location):
    return lambda request: request.reply("", 302, Location=location)


class Crawl(Case):
    def crawl(self, pages, *options, status=0):
        with scripted(site(pages)) as server:
            self.url, self.requests = server.url, server.requests
            return self.store.fails(
                "crawl", server.url + "/", "--delay", 0, "--retries", 0, *options, status=status
            )

    def gathered(self):
        return [key.removeprefix(self.url) for key in self.store.items()]

    def members(self, aggregation):
        return [iri.removeprefix(self.url) for iri in self.store.members(self.url + aggregation)]

    def test_cycles_and_diamonds_are_visited_once(self):
        self.crawl(
            {
                "/": map_page("/b#a", "/c#a"),
                "/b": map_page("/d#a"),
                "/c": map_page("/d#a"),
                "/d": map_page("/#a"),
            }
        )
        self.assertEqual(self.requests, ["/", "/b", "/c", "/d"])
        self.assertEqual(self.gathered(), ["/#a", "/b#a", "/c#a", "/d#a"])

    def test_is_described_by_leads_to_a_map_in_any_syntax(self):
        turtle = f"<> <{rdf.ORE.describes}> <urn:x> . <urn:x> <{rdf.ORE.aggregates}> <urn:y> ."
        self.crawl(
            {
                "/": rdf.rdfa(
                    '<a about="#a" typeof="ore:Aggregation" rel="ore:isDescribedBy" href="/m">'
                ),
                "/m": map_page(
                    "urn:x",
                    about="/#a",
                    more='<a about="urn:x" rel="ore:isDescribedBy" href="/t"></a>',
                ),
                "/t": lambda request: request.reply(turtle, media_type="text/turtle"),
            }
        )
        self.assertEqual((self.members("/#a"), self.store.members("urn:x")), (["urn:x"], ["urn:y"]))

    def test_next_pages_make_one_map_and_keep_their_blank_nodes_apart(self):
        def page(member, following):
            return map_page(
                member,
                about="/#a",
                head=f'<link rel="next" href="{following}">',
                more=f'<p rel="dc:creator"><b property="foaf:name">{member}</b></p>',
            )

        self.crawl(
            {"/": page("urn:z", "/?2"), "/?2": page("urn:b", "/?3"), "/?3": page("urn:m", "/")}
        )
        self.assertEqual(self.members("/#a"), ["urn:z", "urn:b", "urn:m"])
        self.assertEqual(len(set(rdf.serdi(self.store.out("export")).subjects(rdf.FOAF.name))), 3)

    def test_next_may_lead_to_another_aggregation(self):
        self.crawl(
            {"/": map_page("urn:1", head='<link rel="next" href="/b">'), "/b": map_page("urn:2")}
        )
        self.assertEqual((self.members("/#a"), self.members("/b#a")), (["urn:1"], ["urn:2"]))

    def test_a_map_with_a_missing_page_is_not_stored_as_whole(self):
        errors = self.crawl(
            {"/": map_page("/b#a"), "/b": map_page("urn:1", head='<link rel="next" href="/b2">')},
            status=3,
        )
        self.assertIn("/b2: the server answered with HTTP status 404", errors)
        self.assertEqual(self.gathered(), ["/#a"])

    def test_a_page_of_the_list_that_holds_no_map_is_an_outage(self):
        pages = {"/": map_page("urn:1", head='<link rel="next" href="/?2">'), "/?2": "<p>Down"}
        self.assertIn("should continue", self.crawl(pages, status=1))
        self.assertEqual(self.gathered(), [])

    def test_an_aggregation_within_the_page_is_mentioned(self):
        inner = '<a about="#b" rel="ore:aggregates" href="urn:1"></a>'
        self.assertIn("also gives members of", self.crawl({"/": map_page("#b", more=inner)}))

    def test_other_hosts_are_not_asked_unless_allowed(self):
        with scripted(site({"/": map_page("urn:1")})) as other:
            pages = {
                "/": map_page(
                    other.url + "/#a",
                    "/out",
                    "file:///etc/hostname",
                    more=(
                        f'<a about="{other.url}/#a" rel="ore:isDescribedBy"'
                        f' href="{other.url}/"></a>'
                    ),
                ),
                "/out": moved(other.url + "/"),
            }
            self.assertIn("passed over 1 map on other hosts", self.crawl(pages))
            self.assertIn("redirects to", self.crawl({"/": moved(other.url)}, status=1))
            self.assertEqual(other.requests, [])
            self.crawl(pages, "--allow-host", other.url.removeprefix("http://"))
            self.assertEqual(self.store.members(other.url + "/#a"), ["urn:1"])

    def test_a_file_is_not_downloaded(self):
        sent = []

        def video(request):
            request.reply("", media_type="video/webm", Content_Length=1 << 30)
            for _ in range(1 << 10):
                sent.append(request.wfile.write(bytes(1 << 20)))

        self.crawl({"/": map_page("/v"), "/v": video})
        self.assertLess(len(sent), 64)
        self.assertEqual(self.members("/#a"), ["/v"])

    def test_a_failing_page_is_reported_and_the_rest_arrive(self):
        errors = self.crawl(
            {
                "/": map_page("/b#a", "/gone", "/c#a"),
                "/c": map_page(),
                "/b": lambda request: request.reply("", 500),
            },
            status=3,
        )
        self.assertRegex(errors, "(?s)/b: .* 500.*/gone: .* 404.*2 new.*1 set aside")

    def test_a_start_that_leads_nowhere_fails(self):
        self.assertIn("describes no ORE aggregation", self.crawl({"/": "<p>Hello"}, status=1))
        self.assertIn("past the limit of 10", self.crawl({"/": moved("/")}, status=1))

    def test_max_pages(self):
        errors = self.crawl(
            {"/": map_page("/b#a", "/c#a"), "/b": map_page(), "/c": map_page()}, "--max-pages", 2
        )
        self.assertIn("stopped at --max-pages 2", errors)
        self.assertEqual(self.requests, ["/", "/b"])

    def test_the_pages_encoding_is_heeded(self):
        page = map_page(head='<meta charset="iso-8859-1">', more='<p property="dc:title">Été “1”')
        self.crawl({"/": page.encode("cp1252")})
        self.assertEqual(self.store.lines()[0]["dc"], {"title": ["Été “1”"]})
