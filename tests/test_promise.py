"""A harvester that follows the protocol misses nothing, whatever is written meanwhile."""

import calendar
import random
import subprocess
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from support import oai
from support.deployed import IS_ROOT, Site
from support.faults import Faults
from support.oai import NS
from support.programs import Case
from support.servers import next_second, serving, wait_for

SETS = ["a", "a:x", "b", "a:x||b", ""]


def is_within(specs, ancestor):
    return any(f"{spec}:".startswith(f"{ancestor}:") for spec in specs)


def response_date(base):
    text = oai.ask(base, "Identify").findtext("o:responseDate", None, NS)
    return calendar.timegm(time.strptime(text, "%Y-%m-%dT%H:%M:%SZ"))


class Follower:
    """Asks from the first responseDate of its last run, with no overlap."""

    def __init__(self, base, **arguments):
        self.base, self.arguments, self.items = base, arguments, {}

    def catch_up(self):
        responses = list(
            oai.pages(self.base, "ListRecords", metadataPrefix="oai_dc", **self.arguments)
        )
        assert oai.codes(responses[0]) in ([], ["noRecordsMatch"])
        assert not any(map(oai.codes, responses[1:]))
        self.arguments["from"] = responses[0].findtext("o:responseDate", None, NS)
        for response in responses:
            for record in response.iterfind(".//o:record", NS):
                assert oai.header(record, "datestamp") <= response[0].text
                key = oai.header(record, "identifier").split(":")[2]
                specs = sorted(record.xpath("o:header/o:setSpec/text()", namespaces=NS))
                self.items[key] = record.findtext(".//dc:title", None, NS), specs
                if "set" in self.arguments and not is_within(specs, self.arguments["set"]):
                    del self.items[key]
        return self.items


class Faulty(Case):
    def setUp(self):
        super().setUp()
        self.faults = Faults(self.folder)
        self.store.load("id,title,set\nfirst,First,a\n")
        self.store.run("config", "page-size", 3)

    def put(self, key, title, sets="", **delays):
        return self.store.run(
            "import",
            "-",
            input=f"id,title,set\n{key},{title},{sets}\n",
            env=self.faults.environment(**delays),
        )

    def serve(self):
        return self.enterContext(serving(self.store, env=self.faults.environment()))

    def serve_read_only(self):
        if not IS_ROOT:
            raise unittest.SkipTest("only root can run a provider as another user")
        self.site = Site(self.store)
        return self.enterContext(self.site.nginx(self.faults.environment()))


class Promise(Faulty):
    def write_at_random(self, seed):
        """Gives what the hub holds in the end. No item is touched after a slow write of it."""
        chance = random.Random(seed)
        items = {"first": ("First", ["a"])}
        slow = {10: dict(after_stamp=2.5), 20: dict(before_stamp=2.5), 45: dict(after_stamp=2.5)}
        for step in range(80):
            if step in (30, 60, 70):
                time.sleep(1.3)
                self.faults.set_clock(self.faults.offset + {30: -2, 60: 3600, 70: -7200}[step])
            key = f"last{step}" if step in slow or step % 10 == 0 else str(chance.randrange(15))
            if key in items and chance.random() < 0.25:
                self.store.run("delete", key, env=self.faults.environment())
                items[key] = None, items[key][1]
            else:
                sets = chance.choice(SETS)
                self.put(key, step, sets, **slow.get(step, {}))
                items[key] = str(step), sorted(filter(None, sets.split("||")))
        return items

    def assert_nothing_is_missed(self, base, seed):
        whole, one_set = Follower(base), Follower(base, set="a")
        with ThreadPoolExecutor() as pool:
            writer = pool.submit(self.write_at_random, seed)
            while not writer.done():
                whole.catch_up()
                one_set.catch_up()
                time.sleep(0.02)
        written = writer.result()
        self.assertEqual(whole.catch_up(), written)
        self.assertEqual(
            one_set.catch_up(),
            {key: item for key, item in written.items() if is_within(item[1], "a")},
        )
        self.store.run("check")

    def test_under_slow_commits_and_a_wandering_clock(self):
        self.assert_nothing_is_missed(self.serve(), seed=1)

    def test_the_same_from_a_provider_that_can_write_nothing(self):
        self.assert_nothing_is_missed(self.serve_read_only(), seed=2)


class Clock(Faulty):
    def assert_is_present(self, base):
        earliest = int(time.time() - 1.1)
        self.assertTrue(earliest <= response_date(base) <= time.time())

    def test_a_date_is_kept_to_after_its_provider_has_gone(self):
        self.faults.set_clock(86400)
        with serving(self.store, env=self.faults.environment()) as base:
            follower = Follower(base)
            follower.catch_up()
        self.faults.set_clock(-86400)
        self.assertIn("dates stand still there", self.put("late", "Late").stderr)
        follower.base = self.serve()
        self.assertIn("late", follower.catch_up())

    def test_a_provider_that_cannot_write_still_tells_the_time(self):
        base = self.serve_read_only()
        time.sleep(2.2)
        self.assert_is_present(base)
        self.assertEqual(self.site.log.read_text(), "")

    def test_after_a_reboot_it_keeps_the_last_safe_date_and_says_why(self):
        base = self.serve_read_only()
        clock = self.folder / "test.db-clock"
        floor, *rest, _ = clock.read_text().split()
        clock.write_text(" ".join([floor, *rest, "another-boot"]))
        time.sleep(2.2)
        self.assertEqual(response_date(base), int(floor))
        self.assertIn(f"cannot write {clock}, so responseDate", self.site.log.read_text())
        clock.chmod(0o666)
        next_second()
        self.assert_is_present(base)

    def test_a_writer_that_dies_in_its_commit_holds_the_date_until_the_next(self):
        base = self.serve()
        clock = self.folder / "test.db-clock"
        commit = clock.read_text().split()[1]
        rows = self.folder / "rows.csv"
        rows.write_text("id\nghost\n")
        with subprocess.Popen(
            self.store.command("import", rows), env=self.faults.environment(after_stamp=60)
        ) as writer:
            wait_for(lambda: clock.read_text().split()[1] != commit)
            writer.kill()
        stamp = int(clock.read_text().split()[0])
        next_second()
        self.assertEqual(response_date(base), stamp)
        self.put("next", "Next")
        next_second()
        self.assert_is_present(base)
        self.assertGreater(response_date(base), stamp)
