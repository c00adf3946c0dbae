"""Oxigraph, a store that refuses a whole document for one ill-formed term."""

import contextlib
import json
import subprocess
from pathlib import Path

from .programs import ROOT

PACKAGE = ROOT / "build/node_modules/oxigraph"
MEDIA_TYPES = {
    "nt": "application/n-triples",
    "nq": "application/n-quads",
    "ttl": "text/turtle",
    "rdf": "application/rdf+xml",
    "jsonld": "application/ld+json",
}


class Refusal(AssertionError):
    pass


@contextlib.contextmanager
def oxigraph():
    """Gives a function that loads a document, and returns its statements as lines of N-Quads."""
    assert PACKAGE.is_dir(), f"{PACKAGE} is absent; scripts/test installs it"
    command = ["node", Path(__file__).with_suffix(".js"), PACKAGE]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as node:

        def load(text, syntax):
            text = text.decode() if isinstance(text, bytes) else text
            node.stdin.write(json.dumps([MEDIA_TYPES[syntax], text]).encode() + b"\n")
            node.stdin.flush()
            answer = json.loads(node.stdout.readline())
            if "refusal" in answer:
                raise Refusal(f"Oxigraph refuses this {syntax}: {answer['refusal']}")
            return set(answer["quads"].split("\n")[:-1])

        yield load
