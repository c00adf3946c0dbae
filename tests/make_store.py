"""Writes tests/stores/VERSION.*: a store that uses every table, and what this release reads in it.

Run it once for each new format version, when that is released.
"""

import contextlib
import gzip
import json
import os
import shutil
import sqlite3
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench"))

from support import oai  # noqa: E402
from support.crawling import map_page, site  # noqa: E402
from support.programs import ROOT, Store  # noqa: E402
from support.rabbitmq import Broker  # noqa: E402
from support.repository import Repository, replying  # noqa: E402
from support.servers import fetch, scripted, serving  # noqa: E402

READINGS = """config --json; status --json; status --rejected --json; status --failed --json
    log --json; token ls --json; map --list --json; enrich --list --json; list ls --json
    list show reading --json; list show reading --sort title; export --as nq; export --as jsonl
    export --as jsonl --original; export --as jsonl --format mods; export --as jsonl --format json
    export --as xml --set library; export --as jsonl --as-of 9; diff 9; search tides"""
MODS = '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Chart</title></titleInfo></mods>'


def own_items(store):
    store.run("config", "name", "Estuary Learning Hub")
    store.run("config", "base-url", "https://hub.example.org")
    store.run("import", "examples/hub.csv")
    store.load("id,title\ntides,Tides again\nletter,Taken down\nold,Deleted\n")
    store.run("purge", "letter")
    store.run("prune", "--older-than", 0)
    store.run("delete", "old")
    store.load('{"id": "sextant", "name": "Sextant"}\n', "--format", "json", name="museum.jsonl")
    for value in "first", "second":
        store.load(f'<urn:a> <urn:p> [ <urn:q> "{value}"@en ] .', name="graph.ttl")
    store.run("token", "create", "ben")
    store.run("token", "revoke", 1)
    token = store.out("token", "create", "ann", "--admin").strip()
    with serving(store) as base:
        for kind, body in ("image/png", b"\x89PNG\0"), ("text/turtle", b'<> <urn:p> "v" .'):
            headers = {"Authorization": f"Bearer {token}", "Content-Type": kind}
            assert fetch(base + "/ldp/", "POST", body, headers).status == 201


def gathered_items(store):
    remote = Repository(400, page_size=150)
    remote.put("in-set", sets=["a"])
    remote.put("gone", deleted=["oai_dc"])
    pages = {"/": map_page("a#a"), "/a": map_page(), "/book": "<title>A book</title>"}
    with scripted(remote) as repository, scripted(site(pages)) as web:
        store.run("harvest", repository.url, "--source", "library")
        remote.fail_next(None, replying("", 503))
        store.run("harvest", "--full", "--retries", 0, status=1)
        store.run("crawl", web.url, "--delay", 0, "--source", "site")
        store.run("list", "create", "reading", "--owner", "ann")
        store.run(
            "list", "add", "reading", "tides", web.url + "/book", "urn:x", "--contributor", "b"
        )
        store.run("list", "move", "reading", 2, 1)
        store.run("list", "remove", "reading", 3)
        store.run("list", "fetch", "reading", "--delay", 0)
    records = (
        oai.record("chart", MODS),
        oai.record("", MODS),
        oai.record("odd", "<a xmlns='urn:a'/>"),
    )
    store.load(oai.page(*records, prefix="mods"), "--source", "maps", name="maps.xml", status=3)
    store.load(oai.page(oai.record("oai:other.example:1")), "--mirror", name="mirror.xml")


def derived_records(store):
    store.run("map", "examples/json-to-dc.xsl", "--source", "museum")
    store.run(
        "enrich", "examples/rules/broader-subjects.rq", "--where", '?item dc:subject "tides"'
    )
    store.run("delete", "sextant", "-m", "A mistake")
    store.run("revert", store.rows("log")[0][0])
    broker = Broker(store.path.parent, False)
    os.environ["SHEAF_BROKER"] = broker.url
    with broker.running():
        store.run("queue", "enrich", "--source", "maps")
        store.run("feed", "--from-now", "--until-idle")


def main():
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        store = Store(Path(folder) / "test.db")
        shutil.copytree(ROOT / "examples", Path(folder) / "examples")
        for step in own_items, gathered_items, derived_records:
            step(store)
        store.run("backup", "copy.db")
        copy = Store(Path(folder) / "copy.db")
        with contextlib.closing(sqlite3.connect(copy.path)) as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
        content = copy.path.read_bytes()
        commands = [command.strip() for command in READINGS.replace("\n", ";").split(";")]
        readings = {command: copy.out(*command.split()) for command in commands}
    for ending, data in ("db", content), ("json", json.dumps(readings, indent=1).encode()):
        (ROOT / "tests/stores").mkdir(exist_ok=True)
        with open(ROOT / f"tests/stores/{version}.{ending}.gz", "xb") as file:
            file.write(gzip.compress(data, mtime=0))


if __name__ == "__main__":
    main()
