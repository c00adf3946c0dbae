"""A MariaDB server of the test's own, which listens only on a socket in its folder."""

import contextlib
import getpass
import subprocess
import tempfile
import time
from pathlib import Path


class Database:
    def __init__(self, folder):
        self.socket = folder / "socket"

    def client(self, sql):
        return subprocess.run(
            ["mariadb", "--no-defaults", f"--socket={self.socket}", "--user=root", "--batch"]
            + ["--default-character-set=utf8mb4"],
            input=sql,
            capture_output=True,
            encoding="utf-8",
        )

    def run(self, sql):
        done = self.client(sql)
        assert done.returncode == 0, done.stderr
        return done.stdout


@contextlib.contextmanager
def mariadb():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = ["--no-defaults", f"--datadir={folder}/data", f"--user={getpass.getuser()}"]
        options += ["--innodb-log-file-size=4M", "--innodb-flush-log-at-trx-commit=0"]
        # A server that starts deletes all temporary tables that it finds, those of others too.
        options += [f"--tmpdir={folder}"]
        subprocess.run(
            ["mariadb-install-db", *options, "--auth-root-authentication-method=normal"],
            capture_output=True,
            check=True,
        )
        database = Database(folder)
        server = subprocess.Popen(
            ["/usr/sbin/mariadbd", *options, "--skip-networking", f"--socket={database.socket}"]
            + [f"--log-error={folder}/log"],
            stderr=subprocess.DEVNULL,
        )
        try:
            deadline = time.monotonic() + 60
            while database.client("SELECT 1").returncode:
                assert server.poll() is None and time.monotonic() < deadline, "no MariaDB"
                time.sleep(0.1)
            yield database
        finally:
            server.terminate()
            server.wait()
