"""Importing from a real MariaDB that has a HUBzero hub's tables, as in 2012 and as today."""

import threading

from support import hubzero, manual
from support.hubzero import HUB
from support.servers import next_second

ROWS = """
INSERT INTO #users VALUES (7, 'Zoë Account', 'z@example.org', 'hash'), (8, 'Uploader', '', '');
INSERT INTO #resource_types (id, type, alias) VALUES (1, 'Online Courses', 'courses'),
  (2, 'Études: notes', NULL), (3, 'Internal link', 'ilink');
INSERT INTO #resources (id, title, introtext, `{full}`, created, created_by) VALUES
  (1, 'Ohm\\\\''s law: V < 5', '<p>One &amp; <b>t</b>wo</p><script>x</script><p>Three</p>', 'no',
   '2012-03-04 05:06:07', 8),
  (2, 'Lecture', ' <br> ', '<nb:credits>Hidden</nb:credits>T<Tc,\\r\\n x<b y>z<sup>3', {unset}, 8);
UPDATE #resources SET type = 2 WHERE id = 2;
INSERT INTO #resources (id, published, access, publish_up, publish_down, standalone, path, type)
  VALUES
  (3, 1, 0, '2001-01-01', '2999-01-01', 0, '2012/03/00003/a b.pdf', 1),
  (4, 1, 0, {unset}, {unset}, 0, 'https://elsewhere.example/x', 1),
  (5, 1, 0, {unset}, {unset}, 0, '/wiki/Page', 3),
  (10, 0, 0, {unset}, {unset}, 1, '', 1),
  (11, 1, 3, {unset}, {unset}, 1, '', 1),
  (12, 1, 0, '2999-01-01', {unset}, 1, '', 1),
  (13, 1, 0, {unset}, '2001-01-01', 1, '', 1),
  (14, 1, 4, {unset}, {unset}, 0, 'private.pdf', 1);
INSERT INTO #resource_assoc VALUES (1, 4, 3), (1, 2, 2), (1, 3, 1), (1, 2, 2), (1, 3, 9),
  (1, 5, 4), (1, 10, 5), (1, 11, 5), (1, 12, 5), (1, 13, 5), (1, 14, 5), (1, 99, 6),
  (10, 2, 1);
INSERT INTO #author_assoc VALUES ('resources', 1, 7, 2, NULL, NULL),
  ('resources', 1, -5, 1, 'editor', 'No Account'), ('resources', 1, 8, 0, 'submitter', NULL),
  ('tools', 1, 8, 0, '', 'Other Table');
INSERT INTO #tags VALUES (1, 'circuits', 0), (2, 'internal', 1), (3, 'Basics', NULL);
INSERT INTO #tags_object VALUES ('resources', 1, 1), ('resources', 1, 1), ('resources', 1, 2),
  ('resources', 1, 3), ('wiki', 2, 1);
"""


class Hub:
    def test_the_manuals_example(self):
        options = {"hub.cnf": " ".join(["hub.cnf", *self.options]), "sheaf ": "sheaf --db test.db "}
        manual.run(manual.examples("docs/hubzero.md"), self.folder, options)
        self.assertEqual(self.store.items()["1"]["dc"]["publisher"], ["Example Hub"])

    def test_published_resources_become_items(self):
        self.store.run("config", "publisher", "The Hub")
        self.assertEqual(self.store.tally(*self.command), {"new": 2})
        course, lecture = self.store.items()["1"], self.store.items()["2"]
        self.assertEqual(
            course["dc"],
            {
                "title": ["Ohm's law: V < 5"],
                "creator": ["No Account", "Zoë Account"],
                "subject": ["circuits", "Basics"],
                "description": ["One & two\nThree"],
                "publisher": ["The Hub"],
                "date": ["2012-03-04"],
                "type": ["Online Courses"],
                "identifier": [f"{HUB}/resources/1"],
                "rights": self.rights[0],
            },
        )
        self.assertEqual(
            course["members"],
            [
                {"iri": f"{HUB}/resources/3/download/a%20b.pdf"},
                {"child": "2"},
                {"iri": "https://elsewhere.example/x"},
                {"iri": f"{HUB}/wiki/Page"},
            ],
        )
        self.assertEqual(
            [lecture["dc"].get(key) for key in ("creator", "description", "date", "rights")],
            [["Uploader"], ["T<Tc, x<b y>z^3"], None, self.rights[1]],
        )
        self.assertEqual(course["set_names"], {"courses": "Online Courses"})
        self.assertEqual(lecture["set_names"], {"~C3~89tudes~3A~20notes": "Études: notes"})
        self.assertEqual(self.store.rows("source", "ls")[0][:2], ["hub.example.org", "hubzero"])

    def test_edits_get_datestamps_and_withdrawals_become_deletions(self):
        self.sql("INSERT INTO #resources (id, title) VALUES (20, 'Stays'), (21, 'Edited')")
        self.store.run(*self.command)
        self.store.load("id,set\n2,featured\n")
        self.store.run(*self.command)
        before = self.store.items()
        next_second()
        self.assertEqual(self.store.tally(*self.command), {"unchanged": 4})
        self.sql(
            "UPDATE #resources SET access = 1 WHERE id = 2;"
            "INSERT INTO #tags_object VALUES ('resources', 21, 1)"
        )
        self.assertEqual(
            self.store.tally(*self.command), {"changed": 2, "unchanged": 1, "deleted": 1}
        )
        after = self.store.items()
        self.assertEqual(
            [key for key in after if after[key]["datestamp"] == before[key]["datestamp"]], ["20"]
        )
        self.assertTrue(after["2"]["deleted"])
        self.assertNotIn({"child": "2"}, after["1"]["members"])

    def test_an_export_can_be_carried_on_with(self):
        self.store.run(*self.command)
        copy = self.new_store()
        copy.load(self.store.out("export", "--as", "jsonl"))
        command = [*self.command, "--hubzero", self.folder / "hub.cnf"]
        self.assertEqual(copy.tally(*command), {"unchanged": 2})

    def test_a_cycle_a_taken_id_and_a_control_character_lose_no_resource(self):
        self.store.load("id,title\n30,Mine\n")
        self.sql(
            "INSERT INTO #resource_assoc VALUES (2, 1, 1);"
            "INSERT INTO #resources (id, title) VALUES (30, 'x'), (31, CONCAT('a', CHAR(11), 'b'))"
        )
        errors = self.store.run(*self.command, status=3).stderr
        self.assertIn(f"{HUB}/resources/2: set aside: the members form a cycle", errors)
        self.assertIn("the id 30 belongs to an item from the source rows", errors)
        self.assertEqual(
            [self.store.items()[key]["dc"]["title"] for key in ("30", "31")], [["Mine"], ["a b"]]
        )
        self.assertEqual(
            self.store.tally(*self.command, status=3),
            {"unchanged": 3, "repaired": 1, "set_aside": 2},
        )

    def test_the_tables_are_read_at_one_moment(self):
        done = threading.Event()

        def rename():
            step = (
                "SET @n = @n + 1; UPDATE #resources r, #tags t SET title = @n, raw_tag = @n"
                " WHERE r.id = 1 AND t.id = 1;"
            )
            while not done.is_set():
                self.sql("SET @n = 0;" + step * 200)

        self.sql("UPDATE #resources SET title = 'circuits' WHERE id = 1")
        writer = threading.Thread(target=rename)
        writer.start()
        try:
            for _ in range(8):
                self.store.run(*self.command)
                dc = self.store.items()["1"]["dc"]
                self.assertEqual(dc["title"][0], dc["subject"][0])
        finally:
            done.set()
            writer.join()

    def test_a_failure_is_explained_and_deletes_nothing(self):
        self.store.run(*self.command)
        before = self.store.lines()
        self.assertIn("hub.cnf: ", self.store.fails(*self.command, "--table-prefix", "no_"))
        self.assertIn(
            "only letters", self.store.fails(*self.command, "--table-prefix", "a;", status=2)
        )
        self.assertIn("absent: cannot read", self.store.fails(*self.command, "--hubzero", "absent"))
        self.sql("UPDATE #resources SET published = 0")
        self.assertIn("it has no items", self.store.fails(*self.command))
        path = self.folder / "hub.cnf"
        path.write_text(path.read_text().replace("secret", "wrong"))
        self.assertIn("hub.cnf: Access denied", self.store.fails(*self.command))
        self.assertEqual(self.store.lines(), before)

    def test_a_resource_is_dated_by_its_publication_or_else_its_creation(self):
        self.sql("UPDATE #resources SET created = '2010-01-02', publish_up = '2011-03-04 23:59:59'")
        self.sql(f"UPDATE #resources SET publish_up = {hubzero.ZERO} WHERE id = 2")
        self.store.run(*self.command)
        self.assertEqual(
            [self.store.items()[key]["dc"]["date"] for key in "12"],
            [["2011-03-04"], ["2010-01-02"]],
        )

    def test_children_have_the_urls_that_the_hub_gives_them(self):
        self.sql(
            """
            INSERT INTO #resource_types VALUES (4, 'Video', 'video', ''),
              (5, 'HUBpresenter', 'hubpresenter', ''), (6, 'Breeze', 'breeze', ''),
              (8, 'Guarded', 'guarded', 'restrict_direct_access=2');
            INSERT INTO #resources (id, type, standalone, path, params) VALUES
              (20, 4, 0, '2012/03/00020/a.mp4', ''), (21, 5, 0, '', ''),
              (22, 6, 0, 'https://elsewhere.example/viewer.swf', ''), (23, 4, 1, 'b.mp4', ''),
              (24, 8, 0, 'by-type.pdf', ''), (25, 1, 0, 'own.pdf', '{"restrict_direct_access":2}'),
              (26, 8, 0, 'allowed.pdf', '{"restrict_direct_access":"1"}'),
              (27, 1, 0, 'www.elsewhere.example/a b', ''), (28, 3, 0, '', '');
            INSERT INTO #resource_assoc SELECT 2, id, id FROM #resources WHERE id >= 20;
            INSERT INTO #resource_assoc VALUES (23, 20, 1)"""
        )
        self.store.run(*self.command)
        items = self.store.items()
        self.assertEqual(
            items["2"]["members"],
            [
                {"iri": f"{HUB}/resources/2/video?resid=20"},
                {"iri": f"{HUB}/resources/2/watch?resid=21"},
                {"iri": f"{HUB}/resources/2/play?resid=22"},
                {"child": "23"},
                {"iri": f"{HUB}/resources/26/download/allowed.pdf"},
                {"iri": "http://www.elsewhere.example/a%20b"},
                {"iri": f"{HUB}/resources/28"},
            ],
        )
        self.assertEqual(items["23"]["members"], [{"iri": f"{HUB}/resources/23/video?resid=20"}])

    def test_a_child_whose_id_is_taken_is_linked_to_and_not_nested(self):
        self.store.load("id,title\n2,Mine\n")
        self.store.run(*self.command, status=3)
        self.assertEqual(self.store.items()["1"]["members"][1], {"iri": f"{HUB}/resources/2"})

    def test_one_warning_names_the_tables_that_may_need_a_grant(self):
        (warning,) = self.warnings().splitlines()
        for table in hubzero.OPTIONAL.keys() - self.tables.keys():
            self.assertIn(self.prefix + table, warning)
        self.sql("GRANT SELECT ON hub.* TO reader@localhost")
        self.assertEqual(self.warnings(), "")


class In2012(Hub, hubzero.Old, hubzero.HubCase):
    tables = hubzero.CORE
    rows = f"""{ROWS}
        UPDATE #resources SET params = 'show=1\\r\\nlicense=cc3\\r\\n' WHERE id = 1;
        UPDATE #resources SET params = 'no_license=x\\nlicense=' WHERE id = 2"""
    rights = [["cc3"], None]


class Today(Hub, hubzero.Today, hubzero.HubCase):
    tables = hubzero.CORE | {"resource_licenses": "name VARCHAR(100), url VARCHAR(255)"}
    rows = f"""{ROWS}
        INSERT INTO #resource_licenses VALUES ('cc30-by', 'https://licence.example/by'),
          ('own', NULL);
        UPDATE #resources SET params = JSON_OBJECT('license', 'cc30-by');
        UPDATE #resources SET license = 'own' WHERE id = 2"""
    rights = [["cc30-by", "https://licence.example/by"], ["own"]]
