"""Sites whose pages do not each hold one tidy map."""

from support import rdf
from support.crawling import Crawling, answering, map_page, moved, typed
from support.turtle_maps import HEAD

PREFIXES = HEAD.split("\n", 1)[1]


def turtle(text, media_type="text/turtle", **headers):
    return typed(PREFIXES + text, media_type, **headers)


class SeveralAggregations(Crawling):
    def test_a_listing_leads_to_its_entries(self):
        entries = {f"/{n}": map_page(f"urn:{n}") for n in (1, 2, 3)}
        for entry in (
            '<p about="/N#a" typeof="ore:Aggregation">',
            '<p about="/N" rel="ore:describes" resource="/N#a">',
            '<p about="/N#a" rel="ore:aggregates" resource="urn:teaser">',
        ):
            self.store = self.new_store()
            listing = "".join(entry.replace("/N", path) + "</p>" for path in entries)
            self.crawl({"/": rdf.rdfa(listing), **entries})
            self.assertEqual(self.gathered(), ["/1#a", "/2#a", "/3#a"])
            self.assertEqual(self.members("/1#a"), ["urn:1"])

    def test_a_file_of_whole_maps_gives_them_all(self):
        maps = "".join(
            f"</m{n}> ore:describes </{n}> . </{n}> ore:aggregates <urn:{n}> ." for n in "123"
        )
        self.crawl({"/": turtle(maps)})
        self.assertEqual((self.gathered(), self.requests), (["/1", "/2", "/3"], ["/"]))

    def test_a_page_that_names_its_parent_first_is_its_own(self):
        page = rdf.rdfa(
            '<a about="/up#a" rel="ore:aggregates" href="/#a"></a>'
            '<a about="/#a" rel="ore:aggregates" href="urn:1"></a>'
        )
        self.crawl({"/": page})
        self.assertEqual((self.gathered(), self.requests), (["/#a"], ["/"]))

    def test_a_linked_map_goes_before_a_teaser_unless_it_is_the_parents(self):
        teaser = rdf.rdfa(
            '<a about="#a" rel="ore:aggregates" href="urn:1"></a>',
            '<link rel="resourcemap" href="/all.ttl">',
        )
        whole = turtle("<> ore:describes </#a> . </#a> ore:aggregates <urn:1>, </child#a> .")
        self.crawl({"/": teaser, "/child": teaser, "/all.ttl": whole})
        self.assertEqual(self.members("/#a"), ["urn:1", "/child#a"])
        self.assertEqual(self.members("/child#a"), ["urn:1"])

    def test_each_of_several_linked_maps_is_read(self):
        links = (
            '<link rel="resourcemap" href="/1"><link rel="resourcemap" href="/2">'
            '<link rel="aggregation" href="/1#a">'
        )
        self.crawl({"/": rdf.rdfa("", links), "/1": map_page(), "/2": map_page()})
        self.assertEqual(self.gathered(), ["/1#a", "/2#a"])


class Detours(Crawling):
    def test_two_members_that_redirect_to_each_other_fail(self):
        pages = {"/": map_page("/p#a", "/q#a"), "/p": moved("/q"), "/q": moved("/p")}
        self.assertIn("redirects go on past the limit", self.crawl(pages, status=3))

    def test_a_file_that_turns_out_to_be_a_map_is_read(self):
        names_map = '<a about="urn:d" rel="ore:isDescribedBy" href="/rem.xml"></a>'
        for members in ("/rem.xml", "/c#a"), ("/c#a", "/rem.xml"):
            self.store = self.new_store()
            self.crawl(
                {
                    "/": map_page(*members),
                    "/c": map_page("urn:d", more=names_map),
                    "/rem.xml": turtle("<> ore:describes <urn:d> .", "text/plain"),
                }
            )
            self.assertEqual(self.gathered(), ["/#a", "/c#a", "urn:d"])

    def test_a_sitemap_beside_the_start_is_found_also_when_it_comes_later(self):
        def start(request):
            is_known = request.headers["If-None-Match"]
            request.reply(
                "" if is_known else map_page(), 304 if is_known else 200, "text/html", ETag='"1"'
            )

        self.crawl({"/index.html": start, "/x": map_page()}, start="/index.html")
        later = {
            "/robots.txt": f"Sitemap: {self.url}/all.txt",
            "/all.txt": typed(f"\ufeff{self.url}/x\n", "text/plain"),
        }
        self.crawl(later, start="/index.html")
        self.assertEqual(self.gathered(), ["/index.html#a", "/x#a"])

    def test_an_outage_of_a_proxys_document_costs_no_member(self):
        self.crawl(
            {
                "/": turtle("<> ore:describes <#a> . <#a> iana:first </1>; iana:last </2> ."),
                "/1": turtle("<> ore:proxyFor <urn:1>; ore:proxyIn </#a>; iana:next </2> ."),
                "/2": turtle("<> ore:proxyFor <urn:2>; ore:proxyIn </#a>; iana:prev </1> ."),
            }
        )
        for outage in "<p>Back soon", answering(403):
            self.assertIn("its item is kept", self.crawl({"/1": outage}, status=3))
            self.assertEqual(self.members("/#a"), ["urn:1", "urn:2"])
        self.crawl({"/1": answering(410)})
        self.assertEqual(self.members("/#a"), ["urn:2"])
