"""Each walkthrough's commands print, on a terminal, what its page shows."""

import contextlib
import os
import pty
import pwd
import re
import select
import shutil
import signal
import subprocess

from support.programs import BUILD, ROOT, Case
from support.servers import free_port

END_OF_OUTPUT = "-- end of output --\n"
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")
USER = pwd.getpwuid(os.geteuid()).pw_name
SHOWN_USER = "keeper"  # the pages' stand-in for the reader's login name


def steps(text):
    """Yields each command in a page's `console` blocks, with the output shown under it."""
    for block in re.findall(r"^```console\n(.*?)^```", text, re.M | re.S):
        before, *parts = re.split(r"^\$ ", block, flags=re.M)
        assert not before, f"output with no command: {before}"
        for part in parts:
            yield re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", part).groups()


def on_screen(output):
    """Returns what stays on a terminal: no bold type, and no progress line that was erased."""
    return re.sub(r"\x1b\[\d*m|[^\n]*\r", "", output)


def comparable(output, user):
    """Masks times and the login name after a time, and evens out the padding of columns."""
    output = re.sub(rf"TIME +{re.escape(user)}\b", "TIME USER", TIME.sub("TIME", output))
    return [" ".join(line.split()) for line in output.strip().splitlines()]


def replace_ports(text, ports):
    return re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda port: ports.get(port[0], port[0]), text)


class Shell:
    """One bash whose output goes to a terminal, as the reader's does."""

    def __init__(self, folder):
        self.terminal, secondary = pty.openpty()
        self.process = subprocess.Popen(
            ["bash"],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=secondary,
            stderr=secondary,
            start_new_session=True,
            env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}", "HOME": str(folder)},
        )
        os.close(secondary)

    def run(self, command):
        """Returns the command's output, or its first line if it runs in the background."""
        if command.endswith("&"):
            return self.send(f"{command}\n", until="\n")
        output = self.send(f"{command}\nprintf %s '{END_OF_OUTPUT}'\n", until=END_OF_OUTPUT)
        return output.removesuffix(END_OF_OUTPUT)

    def send(self, script, until):
        self.process.stdin.write(script.encode())
        self.process.stdin.flush()
        received = output = b""
        while not output.endswith(until.encode()):
            assert select.select([self.terminal], [], [], 60)[0], f"{script} hangs after {output}"
            received += os.read(self.terminal, 4096)
            # The terminal adds a carriage return to each line, and a line of CSV has one already.
            output = re.sub(rb"\r+\n", b"\n", received)
        return output.decode()

    def close(self):
        """Ends the shell, and any server that a failed walkthrough has left running."""
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()
        os.close(self.terminal)


class Walkthroughs(Case):
    def follow(self, page):
        text = (ROOT / "docs" / page).read_text()
        shown_ports = set(re.findall(r"--listen 127\.0\.0\.1:(\d+)", text))
        real_ports = {port: str(free_port()) for port in shown_ports}
        back = {real: shown for shown, real in real_ports.items()}
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        shell = self.enterContext(contextlib.closing(Shell(self.folder)))

        self.assertTrue(list(steps(text)))
        for command, shown in steps(text):
            printed = replace_ports(on_screen(shell.run(replace_ports(command, real_ports))), back)
            self.assertEqual(comparable(printed, USER), comparable(shown, SHOWN_USER), command)
        shell.run("wait")  # hangs unless the page has stopped its servers

    def test_publishing_a_spreadsheet(self):
        self.follow("walkthrough-spreadsheet.md")

    def test_harvesting_and_analysing_a_repository(self):
        self.follow("walkthrough-harvest.md")

    def test_aggregating_several_partners(self):
        self.follow("walkthrough-partners.md")
