"""Running the manual's examples, with its hosts replaced by servers of the test's own."""

import os
import re
import subprocess

from .programs import BUILD, ROOT
from .servers import free_port

# A server is stopped as soon as it is up. All else that runs on ends with the page.
PRELUDE = r"""
set -e -o pipefail
trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT
curl() { command curl --fail --silent --show-error "$@"; }
hub() { sheaf "$@"; }
serve() { coproc sheaf serve --listen 127.0.0.1:0 2>&1; grep -m1 serving <&"${COPROC[0]}"; }
"""
IS_EXAMPLE = re.compile(r"(sheaf|curl|api|ldp)\b|hub |token=|export SHEAF")


def examples(page):
    """The commands in a page's blocks of code."""
    text = (ROOT / page).read_text().replace("\\\n", "")
    return [line for line in re.findall(r"^    (\S.*)", text, re.M) if IS_EXAMPLE.match(line)]


def run(lines, folder, replacements):
    script = "\n".join(lines).replace("sheaf serve", "serve")
    for old, new in replacements.items():
        script = script.replace(old, new)
    nowhere = f"http://127.0.0.1:{free_port()}"
    done = subprocess.run(
        ["bash", "-c", PRELUDE + "set -x\n" + script],
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=300,
        env={
            **os.environ,
            "PATH": f"{BUILD}:{os.environ['PATH']}",
            "HOME": str(folder),
            "http_proxy": nowhere,
            "https_proxy": nowhere,
            "no_proxy": "127.0.0.1",
        },
    )
    assert lines and done.returncode == 0, done.stderr[-3000:]
    return done.stdout
