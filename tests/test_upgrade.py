"""A store that the released program wrote is upgraded: nothing is lost, and nothing leaks on."""

import contextlib
import json
import re
import shutil
import signal
import sqlite3
import subprocess

from lxml import etree

from support import oai
from support.faults import Faults
from support.programs import Case
from support.released import ReleasedStore
from support.samples import MARC, MODS, stylesheet
from support.servers import cgi, fetch, next_second, serving

STRIP_DONORS = stylesheet(
    """<xsl:template match="m:note"/><xsl:template match="m:title[. = 'Bad']">
<xsl:message terminate="yes">No title.</xsl:message></xsl:template>"""
)
INVALID_DC = oai.dc("Loose leaves").replace("</oai_dc:dc>", "<dc:shelf>3</dc:shelf></oai_dc:dc>")

# The words that the released program publishes and this one must not.
SECRETS = ["DONORGOOD", "DONORBAD", "QUIETABSTRACT", "attic"]
AFFECTED = ["gifts/good", "gifts/bad", "marc/works", "notes/ledger", "loose/leaves"]
PLAIN = ["a", "b", "c", "d", "e"]
DC = {"metadataPrefix": "oai_dc"}


def identifier(key):
    return f"oai:sheaf.invalid:{key}"


def ask_sql(store, sql):
    with contextlib.closing(sqlite3.connect(store.path)) as db:
        return db.execute(sql).fetchall()


def version(store):
    return ask_sql(store, "PRAGMA user_version")[0][0]


def headers(base, **arguments):
    """Give each item's datestamp and status, in the order of a walk."""
    return {
        header[0].text.split(":", 2)[2]: (header[1].text, header.get("status"))
        for header in oai.every(base, "ListIdentifiers", "//o:header", **arguments)
    }


def published(base):
    """Give all that a visitor can read, as one text."""
    responses = [
        etree.tostring(response)
        for prefix in oai.every(base, "ListMetadataFormats", "//o:metadataPrefix/text()")
        for response in oai.pages(base, "ListRecords", metadataPrefix=prefix)
    ]
    # A store of the fixture's size numbers its gathered items below 20.
    pages = [f"/items/_{number}" for number in range(20)]
    paths = [page + ending for page in pages for ending in ("", "/map.ttl", "/history")]
    paths += [page.replace("items", "ldp") for page in pages]
    paths += ["/search?q=", "/sparql?query=SELECT+*+%7B?s+?p+?o%7D"]
    return b"\n".join(responses + [fetch(base + path).body for path in paths]).decode()


def secrets_in(text):
    return [word for word in SECRETS if word in text]


def load_records(store, source, prefix, **payloads):
    records = (oai.record(key, payload) for key, payload in payloads.items())
    store.load(oai.page(*records, prefix=prefix), "--source", source, name="page.xml")


def write_faults(old):
    """Store one of each thing that the released program should not have published."""
    load_records(old, "gifts", "mods", good=MODS.format("Good", "<note>DONORGOOD</note>"))
    (old.path.parent / "strip.xsl").write_text(STRIP_DONORS)
    old.run("map", "strip.xsl", "--source", "gifts")
    load_records(old, "gifts", "mods", bad=MODS.format("Bad", "<note>DONORBAD</note>"))
    load_records(old, "marc", "marcxml", works=MARC.format(0))
    private = '<abstract shareable="no">QUIETABSTRACT</abstract><abstract>Fares.</abstract>'
    load_records(old, "notes", "mods", ledger=MODS.format("Ledger", private))
    load_records(old, "loose", "oai_dc", leaves=INVALID_DC)


class Upgrading(Case):
    """Each test has its own copy of the store that `write` makes with the released program."""

    @classmethod
    def setUpClass(cls):
        cls.old = ReleasedStore(cls.new_store().path)
        cls.write(cls.old)

    def setUp(self):
        self.store = self.copy()
        self.folder = self.store.path.parent

    def copy(self):
        store = self.new_store()
        shutil.copytree(self.old.path.parent, store.path.parent, dirs_exist_ok=True)
        return store


class Upgrade(Upgrading):
    @classmethod
    def write(cls, old):
        old.run("config", "base-url", "https://hub.example.org")
        old.run("config", "page-size", 3)
        old.load("id,title\n" + "".join(f"{key},Title {key}\n" for key in PLAIN))
        write_faults(old)
        (old.path.parent / "two.xsl").write_text(stylesheet("", "2.0"))
        old.run("map", "two.xsl", "--source", "rows", "--format", "oai_dc")
        old.run("index")
        cls.token, cls.revoked = (old.out("token", "create", "ann").strip() for _ in range(2))
        old.run("token", "revoke", 2)
        cls.originals = cls.read_originals(old)
        next_second()
        with serving(old) as base:
            cls.published = published(base)
            cls.headers = headers(base, metadataPrefix="oai_dc")
            first = oai.ask(base, "ListIdentifiers", metadataPrefix="oai_dc")
        cls.last_visit = first.findtext("o:responseDate", None, oai.NS)
        cls.resumption = first.findtext(".//o:resumptionToken", None, oai.NS)
        next_second()

    @staticmethod
    def read_originals(store):
        return {
            (prefix, line["identifier"]): line["metadata"]
            for prefix in ("mods", "marcxml")
            for line in store.lines("--original", "--format", prefix)
        }

    def serve(self):
        return self.enterContext(serving(self.store))

    def test_serve_upgrades_by_itself_and_publishes_no_secret(self):
        self.assertEqual(secrets_in(self.published), SECRETS)
        self.assertEqual(version(self.store), 1)
        text = published(self.serve())
        self.assertEqual(secrets_in(text), [])
        self.assertIn("Fares.", text)
        self.assertIn("Salt works", text)
        self.assertEqual(version(self.store), 2)

    def test_the_cgi_program_upgrades_by_itself(self):
        query = f"verb=GetRecord&metadataPrefix=mods&identifier={identifier('gifts/bad')}"
        _, body, log = cgi(self.store, PATH_INFO="/oai", QUERY_STRING=query)
        self.assertIn(b'status="deleted"', body)
        self.assertIn("the upgrade has withheld 1 failed item", log)

    def test_the_old_index_gives_no_secret(self):
        for word in SECRETS:
            self.assertNotEqual(self.old.out("search", word), "", word)
            self.assertEqual(self.store.out("search", word), "", word)
        self.assertEqual(self.store.rows("search", "fares")[0][1], "Ledger")
        everything = "SELECT * { ?s ?p ?o }"
        statements = sorted(self.store.rows("query", everything))
        self.store.run("index", "--rebuild")
        self.assertEqual(statements, sorted(self.store.rows("query", everything)))

    def test_a_failed_item_is_withheld_until_its_mapping_succeeds(self):
        done = self.store.run("status", "--withheld")
        self.assertIn("the upgrade has withheld 1 failed item", done.stderr)
        self.assertEqual(re.findall(r"oai:\S+", done.stdout), [identifier("gifts/bad")])
        (self.folder / "strip.xsl").write_text(STRIP_DONORS.replace("Bad", "Worse"))
        self.store.run("map", "strip.xsl", "--source", "gifts")
        base = self.serve()
        self.assertIsNone(headers(base, metadataPrefix="mods")["gifts/bad"][1])
        self.assertEqual(secrets_in(published(base)), [])

    def test_the_originals_are_kept(self):
        self.assertEqual(secrets_in("".join(self.originals.values())), SECRETS)
        self.assertEqual(self.read_originals(self.store), self.originals)

    def test_invalid_dublin_core_is_mended_and_told_of(self):
        self.assertIn("<dc:shelf>", self.published)
        (row,) = json.loads(self.store.out("status", "--invalid", "--json"))
        self.assertEqual(row["identifier"], identifier("loose/leaves"))
        response = oai.ask(self.serve(), "GetRecord", identifier=row["identifier"], **DC)
        elements = response.xpath("//o:metadata/*/*", namespaces=oai.NS)
        self.assertEqual(elements[0].text, "Loose leaves")
        self.assertNotIn("shelf", [etree.QName(element).localname for element in elements])
        oai.validate([response])

    def test_status_warns_of_a_remembered_xslt_2_mapping(self):
        warning = r"mapping 2 may give wrong records: .*two\.xsl.*XSLT 2\.0"
        self.assertRegex(self.store.run("status").stderr, warning)
        self.store.run("map", "--forget", 2)
        self.assertNotIn("XSLT", self.store.run("status").stderr)

    def test_a_harvester_is_given_what_has_changed_and_no_more(self):
        base = self.serve()
        changed = headers(base, from_=self.last_visit, **DC)
        self.assertCountEqual(changed, AFFECTED)
        self.assertEqual([key for key, (_, status) in changed.items() if status], ["gifts/bad"])
        now = headers(base, **DC)
        self.assertEqual([now[key] for key in PLAIN], [self.headers[key] for key in PLAIN])
        self.assertIn("marc/works", headers(base, metadataPrefix="marcxml", from_=self.last_visit))

    def test_a_walk_goes_on_from_its_resumption_token(self):
        base = self.serve()
        rest = headers(base, resumptionToken=self.resumption)
        unseen = list(self.headers)[3:]
        # An item of the first page comes again if the upgrade has changed it.
        self.assertCountEqual(rest, {*unseen, *AFFECTED})

    def test_access_tokens_stay_as_they_were(self):
        base = self.serve()
        for token, status in (self.revoked, 401), (self.token, 201):
            sent = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
            reply = fetch(base + "/api/lists", "POST", b'{"name": "reading"}', sent)
            self.assertEqual(reply.status, status, reply.body)

    def test_the_upgrade_is_logged_once_and_leaves_a_sound_store(self):
        for _ in range(2):
            commands = [row["command"] for row in json.loads(self.store.out("log", "--json"))]
            self.assertEqual((commands[0], commands.count("upgrade")), ("upgrade", 1))
        self.assertTrue(self.store.run("check").stderr.endswith("is sound\n"))

    def test_the_released_program_refuses_an_upgraded_store(self):
        self.store.run("status")
        self.assertIn("from a newer sheaf", ReleasedStore(self.store.path).fails("status"))

    def test_check_works_and_leaves_format_1_as_it_is(self):
        before = self.store.path.read_bytes()
        self.assertIn("is sound", self.store.run("check").stderr)
        self.assertEqual(self.store.path.read_bytes(), before)
        with contextlib.closing(sqlite3.connect(self.store.path)) as db, db:
            db.execute("UPDATE item SET members = 7 WHERE key = 'a'")
        self.assertIn("is damaged", self.store.fails("check"))
        self.assertEqual(version(self.store), 1)

    def test_a_backup_of_format_1_is_one_for_the_released_program(self):
        before = self.store.path.read_bytes()
        self.store.run("backup", "copy.db")
        self.assertEqual(self.store.path.read_bytes(), before)
        copy = ReleasedStore(self.folder / "copy.db")
        copy.run("check")
        self.assertEqual(copy.lines(), self.old.lines())

    def test_restore_upgrades_the_store_and_not_the_backup(self):
        backup = self.folder / "copy.db"
        ReleasedStore(self.store.path).run("backup", backup)
        before = backup.read_bytes()
        self.store.run("delete", "a")
        for store in self.store, self.new_store():
            store.run("restore", backup)
            self.assertEqual(backup.read_bytes(), before)
            self.assertEqual(version(store), 2)
            store.run("check")
            self.assertFalse(store.items()["a"]["deleted"])
            store.run("index")
            with serving(store) as base:
                self.assertEqual(secrets_in(published(base)), [])


class KilledUpgrade(Upgrading):
    @classmethod
    def write(cls, old):
        """Put faults in both of the upgrade's commits, which take 5,000 items each."""
        load_records(old, "early", "marcxml", works=MARC.format(0))
        old.load("id\n" + "".join(f"{number}\n" for number in range(5000)))
        write_faults(old)
        old.run("index", "--only", "search")

    def outcome(self, store):
        """Give what can be read in a store, but for the times at which it was upgraded."""
        readings = (
            "search attic OR quietabstract OR donorbad OR fares",
            "status --json",
            "status --withheld",
            "status --invalid",
            "export --as jsonl",
            "export --as jsonl --format mods",
            "export --as jsonl --format marcxml",
        )
        text = "".join(store.out(*command.split()) for command in readings)
        self.assertTrue(store.run("check").stderr.endswith("is sound\n"))
        return re.sub(r'"datestamp":"[^"]+"', "", text).split("\n")

    def test_it_ends_the_same_wherever_it_is_killed(self):
        expected = self.outcome(self.store)
        self.assertEqual(secrets_in("".join(expected)), [])
        faults = Faults(self.folder)
        positions = set()
        for number in range(1, 100):
            store = self.copy()
            environment = faults.killed_at_sync(number)
            done = subprocess.run(store.command("status"), env=environment, capture_output=True)
            if done.returncode != -signal.SIGKILL:
                break
            # Look at a copy, so that sheaf itself is the one to recover the original.
            seen = self.new_store()
            shutil.copytree(store.path.parent, seen.path.parent, dirs_exist_ok=True)
            positions.update(ask_sql(seen, "SELECT value FROM setting WHERE key = 'upgrade-after'"))
            with self.subTest(sync=number):
                self.assertEqual(self.outcome(store), expected)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(positions, {("0",), ("5000",)})
