"""The crawler's discovery of maps, on small sites with one peculiarity each."""

import gzip
import json

from support import rdf
from support.crawling import Crawling, answering, map_page, moved, site, typed
from support.servers import scripted


def turtle_map(aggregation, member="urn:1"):
    describes = f"<> <{rdf.ORE.describes}> <{aggregation}> ."
    return f"{describes} <{aggregation}> <{rdf.ORE.aggregates}> <{member}> ."


def sitemap(root, entry, *urls):
    entries = "".join(f"<{entry}><loc> {url} </loc></{entry}>" for url in urls)
    return f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">{entries}</{root}>'


class Crawl(Crawling):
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

    def test_status_tells_how_the_last_crawl_went(self):
        def outcome():
            (source,) = json.loads(self.store.out("status", "--json"))
            self.assertTrue(source["last_run"])
            return source["last_error"]

        pages = {"/": map_page("/b#a"), "/b": map_page()}
        self.crawl(pages, "--max-pages", 1)
        self.assertIn("not finished", outcome())
        self.crawl(pages)
        self.assertIsNone(outcome())
        self.crawl({"/": answering(500)}, "--retries", 0, status=1)
        self.assertIn("status 500", outcome())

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

    def test_an_aggregation_within_the_page_becomes_an_item_too(self):
        inner = '<a about="#b" rel="ore:aggregates" href="urn:1"></a>'
        partial = '<a about="/c#a" rel="ore:aggregates" href="urn:2"></a>'
        self.crawl(
            {"/": map_page("#b", "/c#a", more=inner + partial), "/c": map_page("urn:2", "urn:3")}
        )
        self.assertEqual(
            (self.members("/#b"), self.members("/c#a")), (["urn:1"], ["urn:2", "urn:3"])
        )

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

        def video(request, media_type="video/webm"):
            request.reply("", media_type=media_type, Content_Length=1 << 30)
            for _ in range(1 << 10):
                sent.append(request.wfile.write(bytes(1 << 20)))

        typed_as_film = '<i about="/w" property="dc:format" content="video/mp4"></i>'
        self.crawl(
            {
                "/": map_page("/v", "/w", "/x.MP4?a", "/data", more=typed_as_film),
                "/v": video,
                "/data": lambda request: video(request, "application/n-triples"),
            }
        )
        self.assertLess(len(sent), 64)
        self.assertEqual(self.requests, ["/", "/data", "/v"])
        self.assertEqual(self.members("/#a"), ["/v", "/w", "/x.MP4?a", "/data"])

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
        self.crawl({}, "--max-pages", 2)
        self.assertEqual((self.requests, self.gathered()), (["/c"], ["/#a", "/b#a", "/c#a"]))

    def test_the_pages_encoding_is_heeded(self):
        page = map_page(head='<meta charset="iso-8859-1">', more='<p property="dc:title">Été “1”')
        self.crawl({"/": page.encode("cp1252")})
        self.assertEqual(self.store.lines()[0]["dc"], {"title": ["Été “1”"]})

    def test_a_landing_page_links_to_its_map(self):
        self.crawl(
            {
                "/": '<link rel="ResourceMap alternate" href="m.ttl"><p>Hello',
                "/m.ttl": typed(turtle_map("/a", "/file"), "text/plain"),
                "/file": typed(
                    "%PDF", "application/pdf", Link='</x>; rel="up", <n>; a="b,c"; rel=resourcemap'
                ),
                "/n": typed(turtle_map("/b"), "text/turtle"),
            }
        )
        self.assertEqual(self.gathered(), ["/a", "/b"])

    def test_a_303_leads_to_a_map_that_is_still_visited_once(self):
        described = '<a about="/c" rel="ore:isDescribedBy" href="/c.ttl"></a>'
        self.crawl(
            {
                "/": map_page("/b", "/c", "/also-c", more=described),
                "/b": answering(303, Location="/b.xml"),
                "/b.xml": typed(turtle_map("/b"), "application/octet-stream"),
                "/also-c": answering(303, Location="/c.ttl"),
                "/c.ttl": typed(turtle_map("/c"), "text/turtle"),
            }
        )
        self.assertEqual(self.gathered(), ["/#a", "/b", "/c"])
        self.assertEqual(self.requests, ["/", "/also-c", "/b", "/b.xml", "/c.ttl"])

    def test_a_map_that_comes_only_by_content_negotiation(self):
        def negotiate(request):
            if "html" in request.headers["Accept"]:
                request.reply("<p>For people", media_type="text/html", Vary="Cookie, Accept")
            else:
                request.reply(turtle_map(request.path + "#a", "/b"), media_type="text/turtle")

        self.crawl({"/": negotiate, "/b": negotiate})
        self.assertEqual(self.gathered(), ["/#a", "/b#a"])

    def test_sitemaps_from_robots_txt_with_an_index_and_gzip(self):
        pages = sitemap("urlset", "url", self.url + "/b", "/plain", "/a.pdf", "http://127.0.0.1:1/")
        self.crawl(
            {
                "/": "<p>Welcome",
                "/robots.txt": f"Sitemap: {self.url}/index.xml",
                "/index.xml": typed(
                    sitemap("sitemapindex", "sitemap", "/1.gz", "/2.txt"), "text/xml"
                ),
                "/1.gz": typed(gzip.compress(pages.encode()), "application/gzip"),
                "/2.txt": typed(f"{self.url}/c\n", "text/plain"),
                "/b": map_page(),
                "/c": map_page(),
                "/plain": "<p>About us",
            }
        )
        self.assertEqual(self.gathered(), ["/b#a", "/c#a"])
        self.assertNotIn("/a.pdf", self.requests)

    def test_a_sitemap_as_the_start_or_as_the_last_resort_but_not_from_one_item(self):
        pages = {
            "/": "<p>Welcome",
            "/sitemap.xml": typed(sitemap("urlset", "url", "/b", "/c"), "application/xml"),
            "/b": map_page(),
            "/c": map_page(),
        }
        for start in "/", "/sitemap.xml":
            self.store = self.new_store()
            self.crawl(pages, start=start)
            self.assertEqual(self.gathered(), ["/b#a", "/c#a"])
        self.crawl({"/robots.txt": "Sitemap: /sitemap.xml"}, start="/b")
        self.assertEqual(self.requests, ["/b"])

    def test_proxies_in_documents_of_their_own(self):
        def proxy(member, more=""):
            text = f"<> <{rdf.ORE.proxyFor}> <{member}>; <{rdf.ORE.proxyIn}> </> {more}."
            return typed(text, "text/turtle")

        ends = f"<> <{rdf.IANA.first}> </p1>; <{rdf.IANA.last}> </p3> ."
        self.crawl(
            {
                "/": typed(ends, "text/turtle"),
                "/p1": proxy("urn:z", f"; <{rdf.IANA.next}> </p2>"),
                "/p2": proxy("urn:a", f"; <{rdf.IANA.next}> </p3>"),
                "/p3": proxy("urn:m"),
            }
        )
        self.assertEqual(self.members("/"), ["urn:z", "urn:a", "urn:m"])
        self.crawl({"/p2": answering(503)}, status=1)
        self.assertEqual(self.members("/"), ["urn:z", "urn:a", "urn:m"])

    def test_a_member_that_is_a_news_feed_is_only_a_file(self):
        feed = '<feed xmlns="http://www.w3.org/2005/Atom"><title>News</title></feed>'
        self.crawl({"/": map_page("/news"), "/news": typed(feed, "application/atom+xml")})
        self.assertEqual(self.gathered(), ["/#a"])

    def test_an_older_hub_down_to_its_pages_without_members(self):
        def page(title, *members):
            links = "".join(f'<li><a rel="ore:aggregates" href="{each}">m</a>' for each in members)
            return (
                '<div class="ResourceMap"><div class="wide Aggregation">'
                f'<p><span property="dc:title"><h2>{title}</h2></span></p><ul>{links}</ul>'
            )

        self.crawl({"/": page("Hub", "/z", "/b"), "/z": page("Leaf"), "/b": page("Type", "/z")})
        self.assertEqual(
            [line["dc"]["title"] for line in self.store.lines()], [["Hub"], ["Leaf"], ["Type"]]
        )
        self.assertEqual(self.members("/"), ["/z", "/b"])

    def test_where_a_redirect_has_led_is_not_visited_again(self):
        self.crawl(
            {
                "/": map_page("/old", "/b"),
                "/old": moved("/new"),
                "/new": map_page(),
                "/b": map_page("/new"),
            }
        )
        self.assertEqual(self.requests, ["/", "/b", "/new", "/old"])
