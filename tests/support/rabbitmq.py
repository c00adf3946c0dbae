"""A RabbitMQ server of the test's own on loopback, and sheaf's processes around it."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pika

from .programs import SHEAF, Case
from .servers import free_port, running, wait_for

SETTINGS = """
listeners.tcp.1 = 127.0.0.1:{port}
distribution.listener.interface = 127.0.0.1
default_user = sheaf
default_pass = s3cret
consumer_timeout = 4000
log.console = false
"""
TLS = """
listeners.ssl.1 = 127.0.0.1:{port}
ssl_options.certfile = {folder}/cert.pem
ssl_options.keyfile = {folder}/key.pem
"""
QUEUES = "jobs dead tasks results follower follower.refused tap".split()


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Broker:
    """It gives up on an acknowledgement after four seconds, and not half an hour."""

    def __init__(self, folder, tls):
        self.folder, self.port, self.tls_port = folder, free_port(), free_port()
        self.url = f"amqp://sheaf:s3cret@127.0.0.1:{self.port}?heartbeat=1"
        settings = SETTINGS.format(port=self.port)
        if tls:
            subprocess.run(
                "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -out cert.pem"
                " -keyout key.pem -addext subjectAltName=DNS:localhost".split(),
                cwd=folder,
                check=True,
                capture_output=True,
            )
            settings += TLS.format(port=self.tls_port, folder=folder)
        (folder / "rabbitmq.conf").write_text(settings)
        (folder / "plugins").write_text("[].")
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "ERL_EPMD_PORT": str(free_port()),
            "ERL_EPMD_ADDRESS": "127.0.0.1",
            "RABBITMQ_NODENAME": "test@localhost",
            "RABBITMQ_DIST_PORT": str(free_port()),
            "RABBITMQ_CONF_ENV_FILE": str(folder / "none"),
            "RABBITMQ_CONFIG_FILE": str(folder / "rabbitmq.conf"),
            "RABBITMQ_ENABLED_PLUGINS_FILE": str(folder / "plugins"),
            "RABBITMQ_MNESIA_BASE": str(folder / "data"),
            "RABBITMQ_LOG_BASE": str(folder),
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": "+sbwt none +sbwtdcpu none +sbwtdio none",
            "RABBITMQ_SERVER_START_ARGS": "-rabbit channel_tick_interval 500",
        }

    def spawn(self, program):
        with open(self.folder / "output", "a") as output:
            return subprocess.Popen(
                program,
                cwd=self.folder,
                env=self.environment,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    def start(self):
        self.process = self.spawn("/usr/lib/rabbitmq/bin/rabbitmq-server")
        deadline = time.monotonic() + 120
        while not answers(self.port):
            assert self.process.poll() is None, (self.folder / "output").read_text()
            assert time.monotonic() < deadline, "no RabbitMQ"
            time.sleep(0.1)

    def kill(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        wait_for(lambda: not answers(self.port))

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


@contextlib.contextmanager
def rabbitmq(tls=False):
    with tempfile.TemporaryDirectory() as folder:
        broker = Broker(Path(folder), tls)
        with broker.spawn("epmd") as names:
            try:
                wait_for(lambda: answers(int(broker.environment["ERL_EPMD_PORT"])))
                broker.start()
                yield broker
            finally:
                with contextlib.suppress(ProcessLookupError):
                    broker.kill()
                names.kill()


def contents(store, *options):
    """All that does not depend on when, or in what order, the sources were gathered."""
    return {
        line.pop("identifier"): {**line, "datestamp": None} for line in store.lines(*options)
    }


class Service:
    """A process that says when it is ready. Unless killed, it must end cleanly."""

    def __init__(self, case, command):
        self.log = Path(tempfile.mkstemp(dir=case.folder, suffix=".log")[1])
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
        cls.broker = cls.enterClassContext(rabbitmq(cls.tls))
        os.environ["SHEAF_BROKER"] = cls.broker.url
        cls.addClassCleanup(os.environ.pop, "SHEAF_BROKER")

    def setUp(self):
        super().setUp()
        self.addCleanup(self.broker.clear)

    def worker(self, *options, jobs=2):
        return Service(self, [SHEAF, "worker", "--jobs", str(jobs), *options])

    def collector(self, *options):
        return Service(self, self.store.command("collector", *options))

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
