"""Importing from a real MariaDB that has a HUBzero hub's tables, as in 2012 and as today."""

import threading

from support import manual
from support.mariadb import mariadb
from support.programs import Case
from support.servers import next_second

HUB = "https://hub.example.org"
ZERO = "'0000-00-00 00:00:00'"

TABLES = """
CREATE TABLE {p}resources (id INT PRIMARY KEY, title VARCHAR(250) DEFAULT '', type INT DEFAULT 1,
  introtext TEXT, `{full}` MEDIUMTEXT, created DATETIME DEFAULT {unset}, created_by INT DEFAULT 0,
  published INT DEFAULT 1, access INT DEFAULT 0, publish_up DATETIME DEFAULT {unset},
  publish_down DATETIME DEFAULT {unset}, path VARCHAR(200) DEFAULT '', standalone TINYINT DEFAULT 1,
  params TEXT {more}) {engine};
CREATE TABLE {p}resource_types (id INT, type VARCHAR(200), alias VARCHAR(100)) {engine};
CREATE TABLE {p}resource_assoc (parent_id INT, child_id INT, ordering INT) {engine};
CREATE TABLE {p}author_assoc (subtable VARCHAR(50), subid INT, authorid INT, ordering INT,
  role VARCHAR(50), name VARCHAR(255)) {engine};
CREATE TABLE {p}tags (id INT, raw_tag VARCHAR(100), admin TINYINT) {engine};
CREATE TABLE {p}tags_object (tbl VARCHAR(255), objectid INT, tagid INT) {engine};
CREATE TABLE {p}users (id INT, name VARCHAR(255) CHARACTER SET latin1, email TEXT, password TEXT)
  {engine};

INSERT INTO {p}users VALUES (7, 'Zoë Account', 'z@example.org', 'hash'), (8, 'Uploader', '', '');
INSERT INTO {p}resource_types VALUES (1, 'Online Courses', 'courses'), (2, 'Études: notes', NULL),
  (3, 'Internal link', 'ilink');
INSERT INTO {p}resources (id, title, introtext, `{full}`, created, created_by) VALUES
  (1, 'Ohm\\\\''s law: V < 5', '<p>One &amp; <b>t</b>wo</p><script>x</script><p>Three</p>', 'no',
   '2012-03-04 05:06:07', 8),
  (2, 'Lecture', ' <br> ', '<nb:credits>Hidden</nb:credits>T<Tc,\\r\\n x<b y>z<sup>3', {unset}, 8);
UPDATE {p}resources SET type = 2 WHERE id = 2;
INSERT INTO {p}resources (id, published, access, publish_up, publish_down, standalone, path, type)
  VALUES
  (3, 1, 0, '2001-01-01', '2999-01-01', 0, '2012/03/00003/a b.pdf', 1),
  (4, 1, 0, {unset}, {unset}, 0, 'https://elsewhere.example/x', 1),
  (5, 1, 0, {unset}, {unset}, 0, '/wiki/Page', 3),
  (10, 0, 0, {unset}, {unset}, 1, '', 1),
  (11, 1, 3, {unset}, {unset}, 1, '', 1),
  (12, 1, 0, '2999-01-01', {unset}, 1, '', 1),
  (13, 1, 0, {unset}, '2001-01-01', 1, '', 1),
  (14, 1, 4, {unset}, {unset}, 0, 'private.pdf', 1);
INSERT INTO {p}resource_assoc VALUES (1, 4, 3), (1, 2, 2), (1, 3, 1), (1, 2, 2), (1, 3, 9),
  (1, 5, 4), (1, 10, 5), (1, 11, 5), (1, 12, 5), (1, 13, 5), (1, 14, 5), (1, 99, 6),
  (10, 2, 1);
INSERT INTO {p}author_assoc VALUES ('resources', 1, 7, 2, NULL, NULL),
  ('resources', 1, -5, 1, 'editor', 'No Account'), ('resources', 1, 8, 0, 'submitter', NULL),
  ('tools', 1, 8, 0, '', 'Other Table');
INSERT INTO {p}tags VALUES (1, 'circuits', 0), (2, 'internal', 1), (3, 'Basics', NULL);
INSERT INTO {p}tags_object VALUES ('resources', 1, 1), ('resources', 1, 1), ('resources', 1, 2),
  ('resources', 1, 3), ('wiki', 2, 1);
"""


def setUpModule():
    global database, server
    server = mariadb()
    database = server.__enter__()


def tearDownModule():
    server.__exit__(None, None, None)


class Hub:
    def sql(self, statements):
        database.run("SET sql_mode = ''; USE hub; " + statements.replace("#", self.prefix))

    def setUp(self):
        super().setUp()
        database.run(
            "DROP DATABASE IF EXISTS hub; CREATE DATABASE hub;"
            "CREATE OR REPLACE USER reader@localhost IDENTIFIED BY 'secret'"
        )
        self.sql(TABLES.format(p=self.prefix, **self.columns) + self.licences)
        # With no more than these rights, reading an address or writing anything would fail.
        for table in database.run("SHOW TABLES IN hub").split()[1:]:
            columns = "(id, name)" if table.endswith("users") else ""
            self.sql(f"GRANT SELECT {columns} ON {table} TO reader@localhost")
        (self.folder / "hub.cnf").write_text(
            f"[client]\nsocket={database.socket}\nuser=reader\npassword=secret\ndatabase=hub\n"
        )
        self.command = ["import", "--hubzero", "hub.cnf", "--hub-url", HUB + "/", *self.options]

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


class In2012(Hub, Case):
    prefix, options = "jos_", []
    columns = dict(full="fulltext", unset=ZERO, more="", engine="ENGINE MyISAM CHARSET utf8")
    licences = """
        UPDATE #resources SET params = 'show=1\\r\\nlicense=cc3\\r\\n' WHERE id = 1;
        UPDATE #resources SET params = 'no_license=x\\nlicense=' WHERE id = 2"""
    rights = [["cc3"], None]


class Today(Hub, Case):
    prefix, options = "hz_", ["--table-prefix", "hz_"]
    columns = dict(full="fulltxt", unset="NULL", more=", license TEXT", engine="CHARSET utf8mb4")
    licences = """
        CREATE TABLE #resource_licenses (name VARCHAR(100), url VARCHAR(255));
        INSERT INTO #resource_licenses VALUES ('cc30-by', 'https://licence.example/by'),
          ('own', NULL);
        UPDATE #resources SET params = '{"license":"cc30-by"}';
        UPDATE #resources SET license = 'own' WHERE id = 2"""
    rights = [["cc30-by", "https://licence.example/by"], ["own"]]
