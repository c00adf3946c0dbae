"""A page that two threads write is the one that a single thread would."""

import os
import re
import threading

from support import oai
from support.oai import NS
from support.served import Served
from support.servers import fetch, serving


def on_one_core():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def bodies(base, query):
    """Each page of a list, without its responseDate."""
    verb = query.split("&")[0]
    while query:
        body = fetch(f"{base}/oai?{query}").body.decode().replace(base, "")
        yield re.sub("<responseDate>.*?<", "<", body)
        token = re.search(r">([^<]+)</resumptionToken>", body)
        query = token and f"{verb}&resumptionToken={token[1]}"


class LongPages(Served):
    def test_pages_are_the_same_on_one_core(self):
        rows = "".join(f"{n},Title {n},{'ab'[n % 3 == 0]}\n" for n in range(1204))
        self.serve("id,title,set\n" + rows)
        self.store.run("delete", 150, 151, 1203)
        alone = self.enterContext(serving(self.store, preexec_fn=on_one_core))
        # These end the list at, just before and just after the middle and the end of a page.
        for size in (200, 201, 301, 401, 402, 802, 803, 1203, 1204, 1205, 2406, 2408):
            self.store.run("config", "page-size", size)
            for query in (
                "verb=ListRecords&metadataPrefix=oai_dc",
                "verb=ListRecords&metadataPrefix=oai_ore&set=b",
                "verb=ListIdentifiers&metadataPrefix=oai_dc&set=a",
            ):
                with self.subTest(size=size, query=query):
                    expected = list(bodies(alone, query))
                    self.assertIn("<header>", expected[-1] + expected[0])
                    self.assertTrue(list(bodies(self.base, query)) == expected)

    def test_two_halves_that_fit_only_apart_make_a_shorter_page(self):
        self.serve("id,title\n" + "".join(f"{n},{'x' * 50_000}\n" for n in range(400)), 200)
        pages = list(bodies(self.base, "verb=ListRecords&metadataPrefix=oai_dc"))
        self.assertTrue(all(8_300_000 < len(page) <= 8 << 20 for page in pages[:-1]))
        self.assertEqual(
            re.findall(r":(\d+)</identifier>", "".join(pages)), [*map(str, range(400))]
        )

    def test_a_page_shows_one_state_while_another_is_written(self):
        def rows(title):
            return "id,title\n" + "".join(f"{n},{title}\n" for n in range(300))

        def rewrite():
            for version in range(30):
                self.store.load(rows(version))

        self.serve(rows("first"), 300)
        writer = threading.Thread(target=rewrite)
        writer.start()
        self.addCleanup(writer.join)
        seen = set()
        while writer.is_alive():
            page = oai.ask(self.base, "ListRecords", metadataPrefix="oai_dc")
            titles = [title.text for title in page.iterfind(".//dc:title", NS)]
            self.assertEqual(titles, titles[:1] * 300)
            seen.add(titles[0])
        self.assertGreater(len(seen), 1)
