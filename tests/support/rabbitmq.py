"""A RabbitMQ server of the test's own on loopback, and sheaf's processes around it."""

import contextlib
import json
import os
import select
import socket
import socketserver
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import broker
import pika

from .programs import SHEAF, Case
from .servers import free_port, running, wait_for

TLS = """
listeners.ssl.1 = 127.0.0.1:{port}
ssl_options.certfile = {folder}/cert.pem
ssl_options.keyfile = {folder}/key.pem
"""
QUEUES = "jobs dead tasks results follower follower.refused tap".split()


class Broker(broker.Broker):
    """It gives up on an acknowledgement after four seconds, and not half an hour."""

    def __init__(self, folder, tls):
        self.tls_port = free_port()
        settings = "consumer_timeout = 4000\n"
        if tls:
            subprocess.run(
                "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -out cert.pem"
                " -keyout key.pem -addext subjectAltName=DNS:localhost".split(),
                cwd=folder,
                check=True,
                capture_output=True,
            )
            settings += TLS.format(port=self.tls_port, folder=folder)
        super().__init__(folder, free_port, settings)
        self.url += "?heartbeat=1"
        self.environment["RABBITMQ_SERVER_START_ARGS"] = "-rabbit channel_tick_interval 500"

    @contextlib.contextmanager
    def channel(self):
        address = pika.URLParameters(self.url.replace("heartbeat=1", "heartbeat=0"))
        with pika.BlockingConnection(address) as connection:
            channel = connection.channel()
            channel.confirm_delivery()
            yield channel

    def depth(self, queue):
        with self.channel() as channel:
            return channel.queue_declare(queue, passive=True).method.message_count

    def drain(self, queue):
        with self.channel() as channel:
            return list(iter(lambda: channel.basic_get(queue, auto_ack=True)[2], None))

    def publish(self, queue, body):
        with self.channel() as channel:
            channel.basic_publish("", queue, body, mandatory=True)

    def clear(self):
        with self.channel() as channel:
            for queue in QUEUES:
                channel.queue_delete(f"sheaf.{queue}")


def contents(store, *options):
    """All that does not depend on when, or in what order, the sources were gathered."""
    return {
        line.pop("identifier"): {**line, "datestamp": None} for line in store.lines(*options)
    }


@contextlib.contextmanager
def relayed(server):
    """A relay to the broker. It has its `url`, and drops all while `is_cut` is set."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", server.port)) as far:
                other = {far: self.request, self.request: far}
                while not relay.is_cut:
                    for end in select.select(other, [], [], 0.02)[0]:
                        if not (data := end.recv(1 << 16)):
                            return
                        other[end].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.is_cut, relay.handle_error = False, lambda *_: None
        relay.url = server.url.replace(f":{server.port}", f":{relay.server_address[1]}")
        threading.Thread(target=relay.serve_forever, args=[0.01]).start()
        try:
            yield relay
        finally:
            relay.is_cut = True
            relay.shutdown()


class Service:
    """A process that says when it is ready. Unless killed, it must end cleanly."""

    def __init__(self, case, command):
        self.log = case.folder / f"{time.monotonic_ns()}.log"
        self.stack = contextlib.ExitStack()
        with open(self.log, "w") as log:
            self.process = self.stack.enter_context(running(command, stderr=log, cwd=case.folder))
        case.addCleanup(self.stop)
        wait_for(lambda: " amqp" in self.said() or self.process.poll() is not None)

    def said(self):
        return self.log.read_text()

    def stop(self):
        try:
            self.stack.close()
        except AssertionError as failure:
            raise AssertionError(self.said()) from failure

    def kill(self):
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(AssertionError):
            self.stack.close()


class Queued(Case):
    """Has one broker for its class, which is emptied after each test."""

    tls = False

    @classmethod
    def setUpClass(cls):
        cls.broker = Broker(Path(cls.enterClassContext(tempfile.TemporaryDirectory())), cls.tls)
        cls.enterClassContext(cls.broker.running())
        os.environ["SHEAF_BROKER"] = cls.broker.url
        cls.addClassCleanup(os.environ.pop, "SHEAF_BROKER")

    def setUp(self):
        super().setUp()
        self.addCleanup(self.broker.clear)

    def worker(self, *options, jobs=2):
        return Service(self, [SHEAF, "worker", "--jobs", str(jobs), *options])

    def collector(self, *options):
        return Service(self, self.store.command("collector", *options))

    def relay(self):
        """Gives the relay, and the options that lead through it."""
        relay = self.enterContext(relayed(self.broker))
        (self.folder / "relay").write_text(relay.url)
        return relay, ("--broker-file", "relay")

    def submit(self, *arguments):
        return [row[0] for row in self.store.rows("queue", *arguments)]

    def collect(self, *options, status=0):
        """Runs all that is queued, and gives the messages."""
        arguments = "collector", "--until-idle", "--retry-delay", 0, *options
        return self.store.fails(*arguments, status=status)

    def jobs(self):
        return {job["id"]: job for job in json.loads(self.store.out("queue", "--json"))}

    def states(self):
        return [job["state"] for job in self.jobs().values()]
