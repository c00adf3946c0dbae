"""Workers, the collector and the broker die, stall and repeat themselves, and nothing is lost."""

import contextlib
import json
import signal
import sqlite3
import threading
import time

from support import oai
from support.rabbitmq import Queued, contents
from support.repository import Repository
from support.servers import scripted, wait_for


class Metered:
    """A repository that holds back the pages past those that it is allowed to give."""

    def __init__(self, count):
        self.remote = Repository(count)
        self.allowed = 0
        self.waiting = 0

    def __call__(self, request):
        if request.arguments["verb"] == "ListRecords":
            self.waiting += 1
            page = int(request.arguments.get("resumptionToken", "0").split("|")[0]) // 2
            wait_for(lambda: page < self.allowed, seconds=300)
        self.remote(request)

    def allow(self, pages=1000):
        self.allowed += pages


class Faults(Queued):
    def serve(self, script):
        return self.enterContext(scripted(script)).url

    def metered(self, count):
        source = Metered(count)
        source.url = self.serve(source)
        self.addCleanup(source.allow)
        return source

    def finish(self, count=1):
        wait_for(lambda: self.states() == ["done"] * count, seconds=90)

    def marks(self):
        sources = json.loads(self.store.out("status", "--json"))
        return [source["harvests"][0]["complete_to"] for source in sources]

    def test_a_worker_the_collector_and_the_broker_are_killed_in_turn(self):
        sources = [self.metered(60) for _ in range(3)]
        for source in sources:
            source.remote.put("7", deleted=["oai_dc"], sets=["a"])
        urls = [source.url for source in sources]
        self.submit("harvest", *urls)
        worker, collector = self.worker(jobs=3), self.collector()

        def go_on():
            """Until some more is in, and each source has a request in hand."""
            for source in sources:
                source.allow(5)
            wait_for(lambda: len(self.store.lines()) == 6 * sources[0].allowed, seconds=60)
            self.assertEqual(self.marks(), [None] * 3)

        go_on()
        self.worker(jobs=3)
        worker.kill()
        go_on()
        collector.kill()
        collector = self.collector()
        go_on()
        time.sleep(2)  # killed within a second of making a queue, RabbitMQ 3.10 cannot revive it
        self.broker.kill()
        self.broker.start()
        go_on()
        for source in sources:
            source.allow()
        self.finish(3)

        local = self.new_store()
        local.run("harvest", *urls)
        self.assertEqual(len(contents(local)), 180)
        self.assertEqual(contents(self.store), contents(local))
        self.assertNotIn(None, self.marks())
        self.assertIn("connected again", collector.said())
        self.store.run("check")

    def test_a_task_outlives_the_time_for_its_acknowledgement(self):
        source = self.metered(2)
        self.submit("harvest", source.url)
        worker, collector = self.worker(jobs=1), self.collector()
        wait_for(lambda: source.waiting)
        time.sleep(7)
        source.allow()
        self.finish()
        self.assertEqual((source.waiting, len(self.store.items())), (1, 2))
        self.assertNotIn("warning", worker.said() + collector.said())

    def test_a_long_task_whose_worker_freezes_is_issued_again(self):
        source = self.metered(2)
        self.submit("harvest", source.url)
        worker = self.worker(jobs=1)
        self.collector()
        wait_for(lambda: source.waiting)
        time.sleep(3.5)
        worker.process.send_signal(signal.SIGSTOP)
        try:
            self.worker()
            source.allow()
            self.finish()
        finally:
            worker.process.send_signal(signal.SIGCONT)
        self.assertEqual(len(self.store.items()), 2)

    def test_a_server_that_keeps_the_place_loses_no_page_with_a_worker(self):
        place, stalled = [0], threading.Event()

        def script(request):
            if request.arguments["verb"] != "ListRecords":
                return Repository()(request)
            place[0] = place[0] + 1 if "resumptionToken" in request.arguments else 0
            page = oai.page(oai.record(place[0]), token="same" if place[0] < 5 else "")
            if place[0] == 3 and not stalled.is_set():
                return stalled.set(), time.sleep(2)
            request.reply(page)

        self.submit("harvest", self.serve(script))
        worker = self.worker()
        self.collector()
        self.assertTrue(stalled.wait(30))
        worker.kill()
        self.worker()
        self.finish()
        self.assertEqual(sorted(self.store.items()), list("012345"))

    def test_answers_that_come_twice_or_late_change_nothing(self):
        source = self.metered(6)
        self.worker()
        collector = self.collector()
        seen = []

        def steal(channel, method, _, body):
            seen.append(body)
            channel.basic_ack(method.delivery_tag)

        with self.broker.channel() as channel:
            tag = channel.basic_consume("sheaf.results", steal, arguments={"x-priority": 10})
            self.submit("harvest", source.url)
            source.allow()
            wait_for(lambda: channel.connection.sleep(0.05) or seen)
            channel.basic_cancel(tag)
        for body in seen * 2:
            self.broker.publish("sheaf.results", body)
        self.finish()

        source.remote.put("0", title="Newer", datestamp="2030-01-01T00:00:00Z")
        self.submit("harvest", source.url)
        self.finish(2)
        before = self.store.lines(), self.store.out("log")
        for body in seen:
            self.broker.publish("sheaf.results", body)
        wait_for(lambda: not self.broker.depth("sheaf.results"))
        collector.stop()
        self.assertEqual((self.store.lines(), self.store.out("log")), before)
        self.assertEqual(self.store.items()["0"]["dc"]["title"], ["Newer"])
        self.assertEqual(len(before[0]), 6)

    def test_a_slow_collector_holds_the_workers_back_and_acknowledges_after_its_commit(self):
        source = self.metered(200)
        self.submit("harvest", source.url)
        self.worker()
        collector = self.collector()
        source.allow(3)
        wait_for(lambda: len(self.store.items()) == 6)
        with contextlib.closing(sqlite3.connect(self.store.path, timeout=30)) as writer:
            writer.execute("BEGIN IMMEDIATE")
            source.allow()
            wait_for(lambda: source.waiting == 6)
            time.sleep(1)
            self.assertEqual(source.waiting, 6)
            collector.kill()
            wait_for(lambda: self.broker.depth("sheaf.results") == 3)
        self.collect()
        self.assertEqual(len(self.store.items()), 200)

    def test_one_host_is_asked_by_one_worker_at_a_time(self):
        remote, inside, crowds = Repository(10), [], []

        def shared_host(request):
            inside.append(request)
            crowds.append(len(inside))
            time.sleep(0.05)
            inside.pop()
            remote(request)

        url = self.serve(shared_host)
        aliases = [
            self.serve(lambda request: request.reply("", 302, Location=url + request.path))
            for _ in range(3)
        ]
        self.worker()
        self.worker()
        self.submit("harvest", *aliases, url)
        self.collect()
        self.assertEqual((len(self.store.lines()), max(crowds)), (40, 1))

    def test_stopping_hands_work_back_and_a_second_collector_is_refused(self):
        source = self.metered(6)
        self.submit("harvest", source.url)
        worker, collector = self.worker(), self.collector()
        source.allow(1)
        wait_for(lambda: source.waiting == 2)
        self.assertIn("another collector is running", self.new_store().fails("collector"))
        worker.stop()
        wait_for(lambda: "no `sheaf worker` is connected" in collector.said())
        collector.stop()
        (job,) = self.jobs().values()
        self.assertEqual((job["state"], job["failures"], job["new"]), ("waiting", 0, 2))
        source.allow()
        self.worker()
        self.collect()
        self.assertEqual(len(self.store.items()), 6)

    def test_workers_may_be_replaced_again_and_again_during_one_task(self):
        source = self.metered(2)
        self.submit("harvest", source.url)
        worker = self.worker()
        self.collector("--attempts", 1)
        for turn in range(1, 7):
            wait_for(lambda: source.waiting == turn)
            former, worker = worker, self.worker()
            former.stop()
        source.allow()
        self.finish()

    def test_a_cancelled_job_lets_go_of_its_host(self):
        def script(request):
            if request.route == "/busy":
                return request.reply("", 503, Retry_After=600)
            Repository(1)(request)

        server = self.enterContext(scripted(script))
        self.worker()
        self.collector()
        (job,) = self.submit("harvest", server.url + "/busy")
        wait_for(lambda: server.requests)
        self.store.run("queue", "cancel", job)
        self.submit("harvest", server.url)
        wait_for(lambda: self.states() == ["cancelled", "done"])

    def test_a_collector_that_finds_its_place_taken_ends(self):
        relay, options = self.relay()
        first = self.collector(*options)
        relay.is_cut = True
        self.collector()
        relay.is_cut = False
        self.worker()
        self.submit("harvest", self.serve(Repository(20)))
        self.finish()
        self.assertEqual(first.process.wait(30), 1)
        self.assertIn("another collector is running", first.said())
        first.kill()
