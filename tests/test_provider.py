"""Pages, maps and the CGI front."""

import socket
import urllib.parse

from lxml import etree, html
from rdflib import Literal, URIRef

from support import oai, rdf
from support.oai import NS
from support.programs import Case
from support.served import Served
from support.servers import cgi, fetch, scripted, serving


class Pages(Served):
    def test_statuses(self):
        self.serve("id\na\nb\n")
        self.store.run("delete", "b")
        for path, status in [
            ("/items/a", 200),
            ("/items/b", 410),
            ("/items/b/map.rdf", 410),
            ("/items/c", 404),
            ("/items/_1", 404),
            ("/items/_-a", 404),
            ("/sets/x", 404),
            ("/items/a%00", 404),
            ("/items/a/map.x", 404),
            ("/items/a?after=x", 400),
            ("//oai?verb=Identify", 404),
            ("//x/items/a", 404),
            ("/map.nt", 200),
        ]:
            self.assertEqual(fetch(self.base + path).status, status, path)
        self.assertEqual(fetch(self.base + "/", "DELETE").headers["Allow"], "GET, HEAD")
        self.assertEqual(fetch(self.base + "/", "HEAD")[::2], (200, b""))
        self.assertEqual(
            fetch(
                self.base + "/oai", "POST", headers={"Content-Length": str((64 << 20) + 1)}
            ).status,
            413,
        )

    def exchange(self, *lines):
        """All that the server sends for one request."""
        address = "127.0.0.1", urllib.parse.urlsplit(self.base).port
        with socket.create_connection(address, 60) as connection:
            connection.sendall(
                "\r\n".join([*lines, "Host: hub", "Connection: close", "", ""]).encode()
            )
            with connection.makefile("rb") as answer:
                return answer.read()

    def test_nothing_follows_the_head_of_a_streamed_map(self):
        self.serve("id\n" + "".join(f"{number}\n" for number in range(3000)))
        self.assertIn(b"Transfer-Encoding: chunked", self.exchange("GET /map.nt HTTP/1.1"))
        head, _, rest = self.exchange("HEAD /map.nt HTTP/1.1").partition(b"\r\n\r\n")
        self.assertIn(b" 200 OK", head)
        self.assertEqual(rest, b"")

    def test_accept_may_take_several_lines(self):
        self.serve("id\na\n")
        answer = self.exchange("GET / HTTP/1.1", "Accept: image/png", "Accept: text/turtle")
        self.assertIn(f"Location: {self.base}/map.ttl".encode(), answer)

    def test_every_id_has_its_own_plain_slug(self):
        keys = ["a/b", "a_2Fb", "_-a_2Fb", "_1", "é", "map.rdf", ".."]
        self.serve("id,title\n" + "".join(f"{key},{key}\n" for key in keys))
        links = html.fromstring(fetch(self.base + "/").body).xpath("//*[@class='entries']//a/@href")
        for key, link in zip(keys, links, strict=True):
            self.assertRegex(link, r"/items/[A-Za-z0-9_-]+$")
            self.assertEqual(etree.fromstring(fetch(link).body).findtext(".//{*}title"), key)

    def test_text_stays_text(self):
        title = '</title><script>alert(1)</script> & "q" ]]>'
        self.serve(
            'id,title,file\na,"{}",javascript:alert(1)||dc:x\n'.format(title.replace('"', '""'))
        )
        body = fetch(self.base + "/items/a").body
        self.assertEqual(html.fromstring(body).xpath("//script | //*[starts-with(@href, 'j')]"), [])
        graph = rdf.rapper(body, "rdfa")
        aggregation = URIRef(self.base + "/items/a#aggregation")
        self.assertEqual(graph.value(aggregation, rdf.DC["title"]), Literal(title))
        self.assertEqual(rdf.chain(graph, aggregation), ["javascript:alert(1)", "dc:x"])

    def test_next_pages_add_up_to_the_complete_map(self):
        self.serve(
            "id,set,parent\np,,\n"
            + "".join(f"{9 - n},{'s:' + str(n) if n < 4 else 's'},p\n" for n in range(9)),
            3,
        )
        for path in "/items/p", "/sets/s":
            whole = rdf.rapper(fetch(f"{self.base}{path}/map.rdf").body, "rdfxml")
            aggregation = URIRef(f"{self.base}{path}#aggregation")
            merged, addresses, count = rdf.turtle(""), [self.base + path], 0
            while addresses:
                body = fetch(addresses[0]).body
                merged += rdf.rapper(body, "rdfa")
                addresses = html.fromstring(body).xpath("//link[@rel='next']/@href")
                count += 1
            self.assertEqual(count, 3)
            self.assertEqual(
                set(merged.objects(aggregation, rdf.ORE.aggregates)),
                set(whole.objects(aggregation, rdf.ORE.aggregates)),
            )
            self.assertEqual(rdf.chain(merged, aggregation), rdf.chain(whole, aggregation))


class LongLists(Served):
    FILES = [f"http://example.org/{n * 7919 % 10007}" for n in range(10001)]

    def test_a_long_map_is_abridged_in_oai_and_fetched_whole(self):
        self.serve(
            f"id,title,file\nlong,Long,{'||'.join(self.FILES)}\n"
            f"limit,,{'||'.join(self.FILES[1:])}\n"
        )
        responses = list(oai.pages(self.base, "ListRecords", metadataPrefix="oai_ore"))
        self.assertEqual(
            [
                len(record.findall(".//{*}proxyFor"))
                for response in responses
                for record in response.iterfind(".//o:record", NS)
            ],
            [0, 10000],
        )
        harvested, crawled, second_hop = (self.new_store() for _ in range(3))
        harvested.run("harvest", self.base + "/oai", "--format", "oai_ore")
        crawled.run("crawl", self.base + "/items/long", "--delay", 0)
        with serving(harvested) as base:
            second_hop.run("harvest", base + "/oai", "--format", "oai_ore")
        for copy in harvested, crawled, second_hop:
            self.assertEqual(copy.members(self.base + "/items/long#aggregation"), self.FILES)
        done = self.new_store().load(etree.tostring(responses[0]), status=3)
        self.assertIn(f"its members are only in {self.base}/items/long/map.rdf", done.stderr)

        with scripted(
            lambda request: request.reply(
                etree.tostring(responses[0]).replace(b"resumptionToken", b"request")
            )
        ) as elsewhere:
            self.assertIn(
                "on another host",
                self.new_store().fails("harvest", elsewhere.url, "--format", "oai_ore", status=3),
            )

    def test_windows_into_a_list_of_several_blocks(self):
        self.store.load(f"id,file\nlong,{'||'.join(self.FILES)}\n")
        proxy = self.store.rows("list", "show", "long", "--page", 4097, "--limit", 1)[0][2]
        for options, expected in [
            (("--page", 41), self.FILES[4000:4100]),
            (("--page", 101), self.FILES[10000:]),
            (("--after", proxy, "--limit", 2), self.FILES[4097:4099]),
            (("--before", proxy, "--limit", 3), self.FILES[4093:4096]),
            (("--before", proxy), self.FILES[:4096]),
        ]:
            self.assertEqual(self.store.members("long", *options), expected)
        self.assertIn("has no page 102", self.store.fails("list", "show", "long", "--page", 102))


class Cgi(Case):
    def test_routes_by_request_uri_or_path_info(self):
        self.store.load("id\na\n")
        for variables in [
            dict(REQUEST_URI="/oai?verb=Identify"),
            dict(PATH_INFO="/oai", QUERY_STRING="verb=Identify"),
            dict(REQUEST_URI="/cgi-bin/sheaf.fcgi/oai?verb=Identify", PATH_INFO="/oai"),
            dict(
                PATH_INFO="/oai", REQUEST_METHOD="POST", CONTENT_LENGTH="13", body=b"verb=Identify"
            ),
        ]:
            head, content, _ = cgi(self.store, **variables)
            self.assertIn("Status: 200 OK", head)
            self.assertIn(f"Content-Length: {len(content)}", head)
            self.assertIn(b"<Identify>", content)

    def test_a_body_that_is_cut_short_is_not_stored(self):
        self.store.load("id\na\n")
        token = self.store.run("token", "create", "ann", "--admin").stdout.strip()
        put = dict(
            REQUEST_METHOD="PUT",
            REQUEST_URI="/ldp/scan",
            CONTENT_LENGTH="5",
            HTTP_AUTHORIZATION=f"Bearer {token}",
        )
        self.assertIn("Status: 400", cgi(self.store, b"who", **put)[0])
        self.assertIn("Status: 404", cgi(self.store, REQUEST_URI="/ldp/scan")[0])
        self.assertIn("Status: 201", cgi(self.store, b"whole", **put)[0])
