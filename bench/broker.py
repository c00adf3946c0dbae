"""Debian's RabbitMQ on loopback, for the benchmarks and the tests."""

from __future__ import annotations

import contextlib
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

SETTINGS = """
listeners.tcp.1 = 127.0.0.1:{port}
distribution.listener.interface = 127.0.0.1
default_user = sheaf
default_pass = s3cret
log.console = false
"""


def answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Broker:
    def __init__(self, folder: Path, free_port: Callable[[], int], settings: str = "") -> None:
        self.folder, self.port, self.name_port = folder, free_port(), free_port()
        self.url = f"amqp://sheaf:s3cret@127.0.0.1:{self.port}"
        (folder / "rabbitmq.conf").write_text(SETTINGS.format(port=self.port) + settings)
        (folder / "plugins").write_text("[].")
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "ERL_EPMD_PORT": str(self.name_port),
            "ERL_EPMD_ADDRESS": "127.0.0.1",
            "RABBITMQ_NODENAME": "sheaf@localhost",
            "RABBITMQ_DIST_PORT": str(free_port()),
            "RABBITMQ_CONF_ENV_FILE": str(folder / "none"),
            "RABBITMQ_CONFIG_FILE": str(folder / "rabbitmq.conf"),
            "RABBITMQ_ENABLED_PLUGINS_FILE": str(folder / "plugins"),
            "RABBITMQ_MNESIA_BASE": str(folder / "data"),
            "RABBITMQ_LOG_BASE": str(folder),
        }

    def spawn(self, program: str, port: int) -> subprocess.Popen[bytes]:
        with open(self.folder / "output", "a") as output:
            process = subprocess.Popen(
                program,
                cwd=self.folder,
                env=self.environment,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        while not answers(port):
            if process.poll() is not None:
                raise RuntimeError((self.folder / "output").read_text())
            time.sleep(0.05)
        return process

    def start(self) -> None:
        self.process = self.spawn("/usr/lib/rabbitmq/bin/rabbitmq-server", self.port)

    def kill(self) -> None:
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        while answers(self.port):
            time.sleep(0.01)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """With a name server of its own, which Erlang would else leave behind on all interfaces."""
        with contextlib.ExitStack() as stack:
            stack.callback(stack.enter_context(self.spawn("epmd", self.name_port)).kill)
            self.start()
            stack.callback(self.kill)
            yield
