"""nginx, Apache and sheaf.fcgi on the files in etc/, as a user who is not root.

Under root that user is nobody, who can only read the store.
"""

import contextlib
import os
import pwd
import shutil
import socket
import subprocess

from .programs import FCGI, ROOT
from .servers import free_port, running, wait_for

NOBODY = pwd.getpwnam("nobody")
IS_ROOT = os.geteuid() == 0
UNPRIVILEGED = dict(user=NOBODY.pw_uid, group=NOBODY.pw_gid, extra_groups=[]) if IS_ROOT else {}

APACHE_MODULES = {
    "proxy-fcgi": "proxy proxy_fcgi",
    "fcgid": "alias fcgid",
    "cgi": "alias cgid",
}


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Site:
    """A folder beside the store that stands in for /run, /var/log and /usr/local/bin."""

    def __init__(self, store, prefix=""):
        self.store, self.prefix, self.port = store, prefix, free_port()
        self.base = f"http://127.0.0.1:{self.port}{prefix}"
        self.folder = store.path.parent / f"site-{self.port}"
        self.folder.mkdir()
        store.path.parent.chmod(0o755)
        if IS_ROOT:
            os.chown(self.folder, NOBODY.pw_uid, NOBODY.pw_gid)
        self.program = shutil.copy(FCGI, self.folder)
        self.socket, self.log = self.folder / "sheaf.sock", self.folder / "error.log"

    def adapted(self, name, *changes):
        """A file from etc/, with only its paths and the named lines changed."""
        text = (ROOT / "etc" / name).read_text()
        for old, new in changes:
            assert old in text, (name, old)
            text = text.replace(old, new)
        text = text.replace("/var/lib/sheaf/hub.db", str(self.store.path))
        return text.replace("/usr/local/bin", str(self.folder)).replace("/run/", f"{self.folder}/")

    def unit(self, name):
        lines = self.adapted(f"systemd/{name}").splitlines()
        return dict(line.split("=", 1) for line in lines if "=" in line)

    @contextlib.contextmanager
    def service(self, environment=None):
        """Does what the two units ask of systemd. Sets `process` and `restart`."""
        service = self.unit("sheaf.service")
        assert service["StandardInput"] == "socket"
        name, value = service["Environment"].split("=")
        with socket.socket(socket.AF_UNIX) as listener, contextlib.ExitStack() as processes:
            self.socket.unlink(missing_ok=True)
            listener.bind(self.unit("sheaf.socket")["ListenStream"])
            listener.listen(128)
            self.socket.chmod(0o666)

            def restart():
                processes.close()
                self.process = processes.enter_context(
                    running(
                        service["ExecStart"].split(),
                        stdin=listener,
                        stderr=subprocess.PIPE,
                        env={**(environment or os.environ), name: value},
                        **UNPRIVILEGED,
                    )
                )

            self.restart = restart
            restart()
            yield

    @contextlib.contextmanager
    def web_server(self, command, configuration):
        (self.folder / "server.conf").write_text(configuration)
        self.store.run("config", "base-url", self.base)
        with running(
            [*command, self.folder / "server.conf"], start_new_session=True, **UNPRIVILEGED
        ) as process:
            wait_for(lambda: process.poll() is not None or listens(self.port))
            yield self.base
        assert "Sanitizer" not in self.log.read_text(), self.log.read_text()

    @contextlib.contextmanager
    def nginx(self, environment=None):
        site = self.adapted(
            "nginx/sheaf.conf",
            ("listen 80", f"listen 127.0.0.1:{self.port}"),
            ("location / ", f"location {self.prefix}/ "),
        )
        kinds = "client_body fastcgi proxy scgi uwsgi".split()
        temporary = "".join(f"{kind}_temp_path {self.folder}/tmp;" for kind in kinds)
        with self.service(environment), self.web_server(
            ["/usr/sbin/nginx", "-e", self.log, "-c"],
            f"daemon off; error_log {self.log}; pid {self.folder}/pid; events {{}}"
            f"http {{ access_log off; {temporary}\n{site} }}",
        ) as base:
            yield base

    @contextlib.contextmanager
    def apache(self, kind):
        mapping = "ProxyPass" if kind == "proxy-fcgi" else "ScriptAlias"
        lines = [
            f"LoadModule {module}_module /usr/lib/apache2/modules/mod_{module}.so"
            for module in f"mpm_event authz_core env {APACHE_MODULES[kind]}".split()
        ] + [
            f"Listen 127.0.0.1:{self.port}",
            "ServerName localhost",
            f"ServerRoot {self.folder}",
            "DefaultRuntimeDir .",
            "PidFile pid",
            f"ErrorLog {self.log}",
            "<Directory />\nRequire all denied\n</Directory>",
            "<IfModule fcgid_module>\nFcgidIPCDir ipc\nFcgidProcessTableFile table\n</IfModule>",
            self.adapted(
                f"apache/sheaf-{kind}.conf",
                ("*:80", f"*:{self.port}"),
                (f"{mapping} / ", f"{mapping} {self.prefix}/ "),
            ),
        ]
        with self.service() if kind == "proxy-fcgi" else contextlib.nullcontext(), self.web_server(
            ["/usr/sbin/apache2", "-DFOREGROUND", "-f"], "\n".join(lines)
        ) as base:
            yield base
