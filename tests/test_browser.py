"""The pages, the graph browser and the list editor in Chromium."""

import json
from urllib.parse import quote

from selenium.webdriver import ActionChains, Keys
from support import oai
from support.browser import DESKTOP, PHONE, chromium
from support.rdf import DCTERMS, ORE
from support.servers import fetch
from support.writing import Writing

TRAP = "<img src=x onerror=document.title='ran'><script>document.title='ran'</script>"
SCRIPT = "javascript:void(document.title='ran')"


class InBrowser(Writing):
    @classmethod
    def setUpClass(cls):
        cls.browser = cls.enterClassContext(chromium())

    def setUp(self):
        super().setUp()
        self.store.run("index")
        self.browser.look()
        self.browser.complaints()

    def open(self, path):
        self.browser.get(self.base + path)
        return self.browser

    def heading(self):
        return self.browser.one("h1").text

    def nodes(self, kind="node"):
        return [
            node.get_attribute("aria-label")
            for node in self.browser.all(f".wide a.{kind}[aria-label]")
        ]

    def choose(self, label):
        self.browser.follow(self.browser.one(f'.wide a[aria-label="{label}"]'))

    def sign_in(self, token):
        self.browser.until(lambda: self.browser.all("#token"))[0].send_keys(token, Keys.ENTER)


class Pages(InBrowser):
    def test_browsing_and_searching_need_no_javascript(self):
        self.browser.look(has_scripts=False)
        browser = self.open("/")
        self.assertIn("courses 26 items", browser.texts(".sets li"))
        for title in "courses", "physical", "Tides":
            browser.follow(browser.link(title))
        self.assertEqual(
            browser.texts(".crumbs a"),
            ["Home", "series", "The Estuary School", "Water on the Move"],
        )
        self.assertEqual(
            browser.texts(".entries a")[:2], ["Why Two Tides a Day?", "Springs and Neaps"]
        )
        browser.follow(browser.link("Search"))
        browser.one("[name=q]").send_keys("tide*")
        browser.follow(browser.one("form button"))
        self.assertIn("tide", browser.texts("mark"))
        browser.follow(browser.link("Lesson"))
        browser.follow(browser.link("Title"))
        expected = self.store.rows("search", "tide*", "--filter", "type=Lesson", "--sort", "title")
        self.assertEqual(browser.texts(".hits li > a"), [row[1] for row in expected])
        browser.follow(browser.link("Graph"))
        self.choose("ore:aggregates: courses")
        self.assertEqual(self.heading(), "courses")

    def test_every_example_query_runs(self):
        browser = self.open("/sparql")
        for url in [link.get_attribute("href") for link in browser.all(".recent a")]:
            browser.get(url)
            self.assertGreater(len(browser.all("td")), 0, url)
        browser.one("textarea").send_keys(" }")
        browser.follow(browser.one("form button"))
        self.assertIn("line 1, column", browser.one(".problem").text)

    def test_a_person_gets_a_page_at_oai_and_a_harvester_bad_verb(self):
        links = [link.get_attribute("href") for link in self.open("/oai").all("dt a")]
        self.assertEqual([b"<error" in fetch(url).body for url in links], [False] * 6)
        for accept in "*/*", "text/xml", "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2":
            self.assertIn(b"badVerb", fetch(f"{self.base}/oai", headers={"Accept": accept}).body)

    def test_every_page_fits_and_passes_axe(self):
        self.store.run("list", "create", "reading")
        self.store.run("list", "add", "reading", "tides", *(f"urn:x:{i}" for i in range(30)))
        self.open("/lists")
        self.sign_in(self.admin)
        self.browser.until(lambda: self.browser.all("#sign-out"))
        graph = "/graph?iri=" + quote(f"{self.base}/items/reading#aggregation")
        paths = "/ /sets/courses /items/tides /search /search?q=e*&filter=type=Lesson"
        paths += " /oai /lists /lists/reading /nothing /sparql?query=DESCRIBE<%23aggregation>"
        for size, scheme in (DESKTOP, "light"), (PHONE, "dark"):
            self.browser.look(size, scheme)
            for path in *paths.split(), graph:
                with self.subTest(path=path, scheme=scheme):
                    browser = self.open(path)
                    if path == "/lists/reading":
                        browser.one(".handle")
                    self.assertEqual(browser.violations() + browser.complaints(), [])
                    self.assertEqual(
                        browser.execute_script("return document.documentElement.scrollWidth"),
                        size[0],
                    )
                    self.assertTrue(browser.link("Graph").is_displayed())

    def test_an_identifier_that_is_an_address_is_a_link(self):
        self.store.load(f"id,title,identifier\nlinked,Linked,https://e.org/1||{SCRIPT}\n")
        browser = self.open("/items/linked")
        self.assertEqual(browser.texts("[property] a"), ["https://e.org/1"])

    def test_strangers_text_and_links_stay_inert(self):
        said = json.dumps(TRAP)
        self.send(
            "PUT",
            "/ldp/trap",
            f"<> <{DCTERMS.title}> {said}; <{DCTERMS.relation}> <{SCRIPT}> .",
        )
        self.store.run("list", "create", "reading", "--title", TRAP)
        self.store.run("list", "add", "reading", "trap", SCRIPT)
        page = "<p xmlns='http://www.w3.org/1999/xhtml'><script>document.title='ran'</script></p>"
        self.store.load(
            oai.page(oai.record("x", page), prefix="page"), "--source", "s", name="page.xml"
        )
        for path in (
            "/",
            "/items/trap",
            "/items/trap/history",
            "/items/reading",
            "/lists",
            "/lists/reading",
            "/search?q=onerror",
            f"/search?q={quote(TRAP)}",
            "/graph?iri=" + quote(f"{self.base}/items/trap#aggregation"),
            f"/graph?iri={quote(SCRIPT)}",
            f"/graph?text={quote(TRAP)}",
            "/sparql?query=" + quote("SELECT ?o { </items/trap#aggregation> ?p ?o }"),
        ):
            with self.subTest(path):
                browser = self.open(path)
                if path == "/lists/reading":
                    browser.one("#members li")
                self.assertEqual(
                    browser.texts('img, body script, [href^="javascript"]') + browser.complaints(),
                    [],
                )
        self.assertNotEqual(self.open("/oai?verb=ListRecords&metadataPrefix=page").title, "ran")

    def test_an_original_is_no_active_content(self):
        self.send("PUT", "/ldp/page", TRAP, Content_Type="text/html")
        self.send("PUT", "/ldp/code", "document.title = 'ran'", Content_Type="text/javascript")
        self.open("/")
        self.assertNotEqual(self.open("/ldp/page").title, "ran")
        outcome = self.open("/").execute_async_script(
            """const script = Object.assign(document.createElement("script"), {src: "/ldp/code"});
            script.onload = script.onerror = (event) => arguments[0](event.type);
            document.head.append(script);"""
        )
        self.assertEqual(outcome, "error")


class Graph(InBrowser):
    def test_clicking_through(self):
        browser = self.open("/graph")
        for label in "courses", "physical", "Tides":
            self.choose(f"ore:aggregates: {label}")
        self.assertLessEqual(
            {
                "ore:describes from Map of Tides",
                "dc:title: Tides",
                "ore:isAggregatedBy: Water on the Move",
            },
            set(self.nodes()),
        )
        self.choose("dc:subject: tides")
        self.assertEqual(
            len(self.nodes("resource")), len(self.store.rows("search", "--filter", "subject=tides"))
        )
        browser.back()
        self.choose("ore:describes from Map of Tides")
        self.assertIn("ore:describes: Tides", self.nodes("resource"))
        self.assertIn("dcterms:modified", self.nodes("literal")[0])

    def test_panning_and_zooming_are_kept_in_the_address(self):
        browser = self.open("/graph")
        node = browser.one(".wide a.resource")
        before = node.rect
        ActionChains(browser).drag_and_drop_by_offset(node, -80, 40).perform()
        self.assertEqual(
            (round(node.rect["x"] - before["x"]), round(node.rect["y"] - before["y"])), (-80, 40)
        )
        browser.one("#zoom-in").click()
        shared, zoomed = browser.current_url, node.rect["width"]
        self.assertAlmostEqual(zoomed / before["width"], 1.25, 1)
        self.open("/").get(shared)
        self.assertAlmostEqual(browser.one(".wide a.resource").rect["width"], zoomed, 0)

    def test_many_neighbours_come_in_pages_with_labels_that_fit(self):
        self.store.run("list", "create", "long")
        self.store.run(
            "list",
            "add",
            "long",
            "-",
            input="".join(
                f"urn:WIDE-{i}:{'long words ' * 9}\n".replace(" ", "_") for i in range(3000)
            ),
        )
        browser = self.open("/graph?iri=" + quote(f"{self.base}/items/long#aggregation"))
        self.choose("2,988 more members")
        self.assertIn("aggregates: 13. urn:WIDE-12:", self.nodes("resource")[0])
        spill = """return [...document.querySelectorAll(".wide .node text")].filter(
            (t) => t.getBBox().width > t.parentNode.querySelector("path").getBBox().width)"""
        self.assertEqual(browser.execute_script(spill), [])

    def test_findings_long_values_and_blank_nodes(self):
        text = f'<> <a:p> [ <a:q> "{"long " * 3000}" ]; <{ORE.aggregates}> <urn:x:1> .'
        self.send("PUT", "/ldp/odd", text)
        browser = self.open("/graph?iri=" + quote(f"{self.base}/items/odd#aggregation"))
        self.assertIn("urn:x:1 is no protocol-based URI", browser.one(".problem").text)
        self.assertIn("ore:aggregates: 1. urn:x:1 (has a finding)", self.nodes())
        self.choose("a:p: A blank node")
        browser.follow(browser.one(".wide a.literal"))
        self.assertEqual(self.nodes(), ["a:q from A blank node"])


class Editor(InBrowser):
    def stored(self):
        return [row[3] or row[1] for row in self.store.rows("list", "show", "reading")]

    def expect(self, *titles):
        self.browser.until(
            lambda: self.browser.texts("#members .what > :first-child:not(small)") == list(titles)
        )
        self.assertEqual(self.stored(), list(titles))

    def test_making_and_ordering_a_list(self):
        browser, far = self.open("/lists"), "https://example.org/1"
        self.sign_in("wrong")
        self.assertIn("unknown", browser.one("#status.problem").text)
        self.sign_in(self.token("ann"))
        browser.until(lambda: browser.all("#name"))[0].send_keys("reading")
        browser.follow(browser.one("#create-form button"))
        browser.until(lambda: browser.all("#words"))[0].send_keys(
            "title:salt OR title:tides", Keys.ENTER
        )
        browser.one('[aria-label="Add Tides"]').click()
        browser.one('[aria-label="Add Salt"]').click()
        browser.one("#iri").send_keys(far, Keys.ENTER)
        self.expect("Tides", "Salt", far)
        first, _, last = browser.all(".handle")
        ActionChains(browser).drag_and_drop(first, last).perform()
        self.expect("Salt", far, "Tides")
        ActionChains(browser).send_keys(Keys.UP, Keys.UP).perform()
        self.expect("Tides", "Salt", far)
        self.assertEqual(browser.switch_to.active_element.accessible_name, "Move Tides")
        browser.one("#sort-form button").click()
        self.expect("Salt", "Tides", far)
        browser.one('[aria-label="Remove Salt"]').click()
        self.expect("Tides", far)
        self.store.run("list", "add", "reading", "mixing", "--at", 1)
        browser.one('[aria-label="Remove Tides"]').click()
        self.assertIn("was not made", browser.one("#status.problem").text)
        self.expect("Mixing", "Tides", far)
        self.assertEqual(browser.complaints(), [])

    def test_pages_of_a_long_list(self):
        self.store.run("list", "create", "reading")
        self.store.run(
            "list", "add", "reading", *(f"https://example.org/{i}" for i in range(1, 201))
        )
        browser = self.open("/lists/reading")
        self.sign_in(self.admin)
        browser.one(".handle")
        browser.one("#page").send_keys(Keys.BACKSPACE, "7", Keys.ENTER)
        position = browser.one('[aria-label="Position of https://example.org/151"]')
        position.send_keys(Keys.BACKSPACE * 3, "2", Keys.ENTER)
        browser.until(lambda: "position 2 of 200" in browser.one("#status").text)
        self.assertEqual(self.stored()[:3], [f"https://example.org/{i}" for i in (1, 151, 2)])
