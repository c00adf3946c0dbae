"""Jobs through a real RabbitMQ give what the local commands give."""

import base64
import json
import os
import random
import subprocess
import time

from support import manual, oai, rdf
from support.crawling import map_page, moved, site
from support.programs import EXAMPLE, ROOT, shared
from support.rabbitmq import Queued, contents
from support.repository import Repository, replying, with_session
from support.servers import free_port, scripted, serving, wait_for

STYLESHEET = """<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform"
  xmlns:dc="http://purl.org/dc/elements/1.1/"><x:param name="source"/><x:template match="/">
  <x:if test="//dc:title = '13'"><x:message terminate="yes">unlucky</x:message></x:if>
  <brief xmlns="urn:brief" of="{$source}"><x:value-of select="//dc:title"/></brief>
  </x:template></x:stylesheet>"""


class Jobs(Queued):
    tls = True

    def serve(self, script):
        return self.enterContext(scripted(script)).url

    def both(self, *arguments, status=0):
        """Runs a command here and through the queue. Gives the collector's messages."""
        self.local = getattr(self, "local", None) or self.new_store()
        self.local.run(*arguments, status=status)
        self.submit(*arguments)
        said = self.collect(status=status)
        self.assertEqual(contents(self.store), contents(self.local))
        self.store.run("check")
        return said

    def test_a_harvest_and_its_updates(self):
        remote = Repository(7)
        remote.put("in-set", sets=["a"], title="fish & chips")
        url = self.serve(remote)
        self.worker()
        self.assertIn("repaired 1 record, in-set", self.both("harvest", url, "--source", "s"))
        self.assertEqual(len(self.store.items()), 8)

        remote.now = "2021-01-01T00:00:00Z"
        remote.put("1", title="changed")
        remote.put("2", deleted=["oai_dc"])
        self.assertIn("0 new, 1 changed", self.both("harvest", "-m", "nightly"))
        self.assertIn("from", remote.asked[-2])
        self.assertIn("nightly", self.store.out("log"))
        del remote.entries["3"]
        self.both("harvest", "--full")
        self.assertTrue(self.store.items()["3"]["deleted"])
        self.assertEqual(self.states(), ["done"] * 3)
        self.assertEqual([job["deleted"] for job in self.jobs().values()], [0, 1, 1])

    def test_other_repositories_responses(self):
        files = {f"/{path.stem}": path for path in shared("responses").glob("*.xml")}

        def script(request):
            is_first = "metadataPrefix" in request.arguments
            request.reply(files[request.route].read_bytes() if is_first else oai.page())

        url, local = self.serve(script), self.new_store()
        arguments = "harvest", *(url + route for route in files), "--format", "any", "--retries", 0
        said = local.run(*arguments, status=None).stderr
        self.worker()
        self.submit(*arguments)
        queued = self.collect("--attempts", 1, status=1)
        self.assertGreater(len(local.lines("--format", "any")), 500)
        for prefix in "any", "oai_dc":
            self.assertEqual(
                contents(self.store, "--format", prefix), contents(local, "--format", prefix)
            )
        warnings = [line for line in said.splitlines() if "warning" in line]
        self.assertEqual([line for line in warnings if line not in queued], [])

    def test_a_hub_harvested_and_crawled(self):
        hub = self.new_store()
        hub.run("import", EXAMPLE)
        hub.run("list", "create", "long")
        members = [f"https://example.org/{number}" for number in range(10_001)]
        hub.run("list", "add", "long", "-", input="\n".join(members))
        url = self.enterContext(serving(hub))
        self.worker()
        self.both("harvest", url + "/oai", "--format", "oai_ore", "--source", "h")
        self.both("crawl", url, "--delay", 0, "--source", "c")
        for source in "h", "c":
            found = self.store.members(f"{url}/items/long#aggregation", "--source", source)
            self.assertEqual(found, members)
            rdf.assert_same(
                *(
                    rdf.serdi(store.out("export", "--source", source))
                    for store in (self.store, self.local)
                )
            )
        self.assertIn(" 0 new, 0 changed", self.both("crawl", url, "--delay", 0, "--source", "c"))

    def test_a_crawl_keeps_its_manners_from_worker_to_worker(self):
        pages = {f"/{name}": map_page() for name in "abc"}
        pages["/"] = map_page("a#a", "b#a", "old#a", "secret#a", "gone#a")
        pages["/old"] = moved("/c")
        pages["/robots.txt"] = "User-agent: *\nDisallow: /secret\nCrawl-delay: 0.2"
        asked = []
        url = self.serve(lambda r: (asked.append((r.path, time.monotonic())), site(pages)(r)))
        self.worker(jobs=1)
        self.worker(jobs=1)
        self.submit("crawl", url, "--delay", 0, "--jobs", 1)
        self.assertIn("1 page that robots.txt forbids", self.collect(status=3))
        paths, times = zip(*asked)
        self.assertEqual(paths, ("/robots.txt", "/", "/a", "/b", "/old", "/c", "/gone"))
        self.assertGreater(min(b - a for a, b in zip(times, times[1:])), 0.19)
        self.assertEqual(len(self.store.items()), 4)

    def test_batches_and_later_harvests_are_mapped_by_workers(self):
        remote = Repository(1200, page_size=400)
        url = self.serve(remote)
        (self.folder / "brief.xsl").write_text(STYLESHEET)
        self.worker()
        self.both("harvest", url, "--source", "s")
        said = self.both("map", self.folder / "brief.xsl", "--to", "brief", status=3)
        self.assertIn("1199 changed", said)
        self.assertIn("unlucky", self.store.out("status", "--failed"))
        self.assertNotIn("has not been applied", self.store.run("status").stderr)

        for number in range(5):
            remote.put(f"new{number}", title=" two  spaces ")
        rule = ROOT / "examples/rules/placeholders.rq"
        said += self.both("enrich", "tidy", f"remove={rule}", "--source", "s", status=3)
        said += self.both("harvest")
        self.assertEqual(self.store.items()["new4"]["dc"], {"title": ["two spaces"]})
        self.assertEqual(
            contents(self.store, "--format", "brief"), contents(self.local, "--format", "brief")
        )
        self.assertNotIn("by the collector", said)

    def test_an_answer_that_has_gone_stale_is_not_used(self):
        self.store.load("id,title\na,Old\nb,Same\n")
        (self.folder / "brief.xsl").write_text(STYLESHEET)
        self.submit("map", "brief.xsl", "--to", "brief")
        collector = self.collector()
        wait_for(lambda: self.broker.depth("sheaf.tasks"))
        self.store.load("id,title\na,New\n")
        self.worker()
        wait_for(lambda: self.states() == ["done"])
        self.assertIn(">New<", self.store.items("--format", "brief")["a"]["metadata"])
        self.assertIn(">Same<", self.store.items("--format", "brief")["b"]["metadata"])
        self.assertIn("1 mapped by the collector itself", collector.said())

    def test_an_answer_too_large_for_one_message(self):
        noise = [base64.b64encode(random.randbytes(3 << 20)).decode() for _ in range(3)]
        page = oai.page(*(oai.record(i, oai.dc(text)) for i, text in enumerate(noise)))
        self.worker()
        self.both("harvest", self.serve(replying(page)))
        self.assertEqual([line["dc"]["title"][0] for line in self.store.lines()], noise)

    def test_cookies_and_a_wrong_encoding_are_remembered_between_workers(self):
        self.worker()
        self.worker()
        self.submit("harvest", self.serve(with_session(Repository(8))))
        self.collect()
        self.assertEqual(len(self.store.items()), 8)

        remote, compressed = Repository(8), []

        def script(request):
            compressed.append("gzip" in request.headers["Accept-Encoding"])
            request.reply(remote.answer(request.arguments), Content_Encoding="UTF-8")

        self.submit("harvest", self.serve(script))
        self.collect()
        self.assertEqual((self.states(), compressed.count(True)), (["done"] * 2, 1))

    def test_a_job_that_keeps_failing_is_shown_and_can_be_tried_again(self):
        remote = Repository(6)
        remote.fail_next(None, *[replying("", 503)] * 2)
        self.worker()
        (job,) = self.submit("harvest", self.serve(remote), "--retries", 0)
        self.assertEqual(self.states(), ["queued"])
        self.assertIn("dead-letter queue", self.collect("--attempts", 2, status=1))
        for store in self.store, self.new_store():
            (row,) = store.rows("queue")
            self.assertEqual([*row[:3], row[5]], [job, "failed", "harvest", "2"])
            self.assertIn("HTTP status 503", row[6])

        self.assertIn("give --db", self.new_store().fails("queue", "cancel", job))
        self.store.run("queue", "retry", job)
        self.assertEqual((self.states(), self.broker.depth("sheaf.dead")), (["queued"], 0))
        self.collect()
        self.assertEqual((self.jobs()[job]["state"], self.jobs()[job]["new"]), ("done", 6))
        self.assertIn("has no job", self.store.fails("queue", "retry", job))

    def test_other_programs_may_submit_and_a_second_copy_changes_nothing(self):
        remote = Repository(1)
        job = {"id": "mine", "command": "harvest", "url": self.serve(remote)}
        self.worker()
        self.collect()
        for message in job, job, {**job, "id": "b", "formt": "x"}, {**job, "from": "soon"}, []:
            self.broker.publish("sheaf.jobs", json.dumps(message))
        self.broker.publish("sheaf.jobs", b"\xff")
        self.broker.publish("sheaf.tasks", b"stray")
        self.broker.publish("sheaf.results", b"stray")
        said = self.collect(status=1)
        for cause in "formt", '"from" is not valid', "Expected object", "no JSON":
            self.assertIn(cause, said)
        self.broker.publish("sheaf.jobs", json.dumps(job))
        self.collect()
        self.assertEqual(len(remote.asked), 1)
        self.assertEqual(self.states(), ["done"] + ["failed"] * 4)
        self.assertIn("was no job", self.store.fails("queue", "retry"))
        self.store.run("queue", "cancel", list(self.jobs())[1])
        kept = [json.loads(letter)["unreadable"] for letter in self.broker.drain("sheaf.dead")]
        self.assertEqual((len(kept), "ÿ" in kept), (3, True))

    def test_a_listing_that_nobody_reads_hides_no_job(self):
        ids = self.submit("harvest", *(f"http://127.0.0.1:1/{i}/{'x' * 900}" for i in range(200)))
        with subprocess.Popen(self.store.command("queue"), stdout=subprocess.PIPE) as listing:
            listing.stdout.readline()
            self.assertCountEqual(self.jobs(), ids)
            listing.kill()

    def test_cancelling(self):
        remote = Repository(1000)
        url = self.serve(lambda request: (time.sleep(0.05), remote(request)))
        first, second = self.submit("harvest", url, url + "/other")
        self.store.run("queue", "cancel", second)
        self.worker()
        collector = self.collector()
        wait_for(lambda: len(remote.asked) > 2)
        self.store.run("queue", "cancel", first)
        wait_for(lambda: "cancelled" in collector.said())
        self.assertEqual(self.states(), ["cancelled"])
        self.assertTrue(0 < len(self.store.items()) < 1000)
        self.assertIn("no job nothing", self.store.fails("queue", "cancel", "nothing"))

    def test_tls_and_credentials(self):
        place = f"amqps://sheaf:s3cret@localhost:{self.broker.tls_port}"
        trust = f"?cacertfile={self.broker.folder}/cert.pem"
        file = self.folder / "broker"
        file.write_text(f"\ufeff# ours\n{place}/{trust}\r\n")
        self.worker("--broker-file", file)
        self.submit("harvest", self.serve(Repository(5)), "--broker-file", file)
        self.collect("--broker-file", file)
        self.assertEqual(len(self.store.items()), 5)

        for url, cause in [
            (place, "cannot connect"),
            (place.replace("localhost", "127.0.0.1") + trust, "hostname verification failed"),
            (place + "?cacertfile=none", "cannot read certificates from none"),
            (place.replace("sheaf:", "nobody:") + trust, "ACCESS_REFUSED"),
            (place + "/other" + trust, "vhost other not found"),
            (f"amqp://u:s3cret@127.0.0.1:{free_port()}", "cannot connect"),
            ("amqp://u:s3cret/x@127.0.0.1", "write / as %2F"),
            (self.broker.url + "&cacertfile=x", "needs amqps://"),
            (self.broker.url + "&frob=1", "may have only"),
        ]:
            said = self.store.run("queue", status=1, env={**os.environ, "SHEAF_BROKER": url}).stderr
            self.assertIn(cause, said)
            self.assertNotIn("s3cret", said)

    def test_the_manuals_example(self):
        replacements = {
            "amqp://guest:guest@localhost": self.broker.url,
            "https://repository.example.org": self.serve(Repository(3)),
        }
        printed = manual.run(manual.examples("docs/queue.md"), self.folder, replacements)
        self.assertRegex(printed, r"\tdone\tharvest\t.*\t3\t")

    def test_wrong_usage(self):
        unset = {**os.environ, "SHEAF_BROKER": ""}
        self.assertIn("no broker", self.store.run("worker", status=2, env=unset).stderr)
        for words, cause in [
            ("queue frob", 'no command "queue frob"'),
            ("queue harvest http://u:s3cret@127.0.0.1:1/", "~/.netrc"),
            ("queue harvest http://127.0.0.1:1/ --from soon", "--from takes a date"),
            ("queue crawl http://127.0.0.1:1/ --jobs 99", "--jobs takes at most 32"),
            ("feed --exchange a/b", "--exchange takes"),
        ]:
            said = self.store.fails(*words.split(), status=2)
            self.assertIn(cause, said)
            self.assertNotIn("s3cret", said)
        self.assertFalse(self.store.path.exists())
