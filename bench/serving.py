"""The provider behind nginx and as CGI, beside programs that do next to nothing."""

from __future__ import annotations

import contextlib
import http.client
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from harvesting import harvest
from measuring import Bench, compare_rates, compare_times, heading, measure, require
from servers import Corpus, behind_nginx, corpus, free_port, provider, static_repository

PAGE_SIZE = 1000
LIST = "/oai?verb=ListRecords&metadataPrefix="
RESUME = "/oai?verb=ListRecords&resumptionToken="
GET = (
    "/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:sheaf.invalid:corpus/oai:example.org:"
)

# Each request is for another record, so that nothing is gained by keeping the last.
WRK_SCRIPT = """
local requests, at = {{}}, 0
function init()
    for i = 1, 10000 do
        requests[i] = wrk.format("GET", string.format("{target}%08d", math.random({count}) - 1))
    end
end
function request()
    at = at % #requests + 1
    return requests[at]
end
"""


class Client:
    """Reads each response into one buffer, so that it costs little beside the server."""

    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port)
        self.buffer = bytearray(16 << 20)
        self.size = 0

    def get(self, target: str) -> float:
        started = time.perf_counter()
        self.connection.request("GET", target)
        response = self.connection.getresponse()
        self.size = 0
        while got := response.readinto(memoryview(self.buffer)[self.size :]):
            self.size += got
        require(response.status == 200, f"{target} gave status {response.status}")
        return time.perf_counter() - started

    def body(self) -> bytes:
        return bytes(self.buffer[: self.size])

    def records(self) -> int:
        return self.buffer.count(b"<record>", 0, self.size)

    def walk(self, prefix: str) -> Iterator[tuple[str, float]]:
        """Each page's target, and the seconds that it took."""
        target: str | None = LIST + prefix
        while target:
            yield target, self.get(target)
            tail = self.buffer[max(self.size - 1000, 0) : self.size]
            token = re.search(rb">([^<]+)</resumptionToken>", tail)
            target = RESUME + token[1].decode() if token else None

    def walk_rate(self, prefix: str, records: int) -> float:
        seconds = count = 0.0
        for _, taken in self.walk(prefix):
            seconds, count = seconds + taken, count + self.records()
        require(count == records, f"the walk in {prefix} gave {count} records")
        return records / seconds


def hub_of(bench: Bench, served: Corpus, name: str) -> Path:
    store = bench.new_store(name)
    bench.sheaf(store, "config", "page-size", PAGE_SIZE)
    bench.sheaf(store, "config", "base-url", "https://hub.example.org")
    with static_repository(served) as url:
        harvest(bench, store, served, url)
    return store


@contextlib.contextmanager
def minimal_program(bench: Bench, body: bytes) -> Iterator[int]:
    path, port = bench.data / "ready.xml", free_port()
    path.write_bytes(body)
    with behind_nginx(port, bench.build / "bench/ready_page", path):
        yield port


def ready_rate(client: Client, pages: int) -> float:
    """It counts records between pages too, so that both servers get the same pauses."""
    seconds = count = 0.0
    for _ in range(pages):
        seconds, count = seconds + client.get(LIST + "oai_dc"), count + client.records()
    require(count == pages * PAGE_SIZE, f"the minimal program gave {count} records")
    return count / seconds


def walks(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading(f"ListRecords behind nginx, {PAGE_SIZE:,} to a page, in records a second")
    ready, dc, ore = [], [], []
    with provider(bench, hub_of(bench, served, "walk")) as port:
        client = Client(port)
        client.get(LIST + "oai_dc")
        with minimal_program(bench, client.body()) as other_port:
            other = Client(other_port)
            for _ in range(bench.rounds):
                ready.append(ready_rate(other, len(served.pages)))
                dc.append(client.walk_rate("oai_dc", served.records))
                ore.append(client.walk_rate("oai_ore", served.records))
    compare_rates("oai_dc, against a program that writes a ready page", dc, ready, 0.5)
    compare_rates("oai_ore, against oai_dc", ore, dc, 1 / 3)


def wrk(port: int, script: Path, size: int) -> float:
    output = measure("wrk", "-t1", "-c4", "-d3s", "-s", script, f"http://127.0.0.1:{port}").output
    figures = re.search(r"Requests/sec: +([\d.]+)\nTransfer/sec: +([\d.]+)MB", output)
    require(bool(figures) and "Non-2xx" not in output and "errors" not in output, output)
    assert figures
    rate = float(figures[1])
    require(float(figures[2]) * 2**20 / rate > 0.9 * size, f"the answers are too short: {output}")
    return rate


def single_records(bench: Bench) -> None:
    served = corpus(bench, bench.records)
    heading("GetRecord behind nginx, under wrk with four connections")
    script = bench.data / "records.lua"
    script.write_text(WRK_SCRIPT.format(target=GET, count=served.records))
    ready, ours = [], []
    with provider(bench, hub_of(bench, served, "single")) as port:
        client, bodies = Client(port), []
        for number in range(101):
            client.get(f"{GET}{number:08d}")
            require(client.records() == 1, f"record {number} is missing")
            bodies.append(client.body())
        typical = sorted(bodies, key=len)[len(bodies) // 2]
        with minimal_program(bench, typical) as other_port:
            for _ in range(bench.rounds):
                ready.append(wrk(other_port, script, len(typical)))
                ours.append(wrk(port, script, len(typical)))
    compare_rates("against a program that writes a ready record", ours, ready, 0.7)


def one_request(program: Path, environment: dict[str, str], expected: bytes) -> float:
    def once() -> float:
        started = time.perf_counter()
        done = subprocess.run([program], env=environment, stdout=subprocess.PIPE, check=True)
        seconds = time.perf_counter() - started
        require(expected in done.stdout, f"{program} answered {done.stdout!r}")
        return seconds

    return statistics.median(once() for _ in range(200))


def cgi(bench: Bench) -> None:
    heading("One GetRecord by CGI")
    environment = {
        "SHEAF_DB": str(hub_of(bench, corpus(bench, bench.records), "cgi")),
        "REQUEST_METHOD": "GET",
        "REQUEST_URI": f"{GET}{1:08d}",
    }
    empty, ours = [], []
    for _ in range(bench.rounds):
        empty.append(one_request(bench.build / "bench/empty", environment, b""))
        ours.append(one_request(bench.build / "sheaf.fcgi", environment, b"<dc:title>"))
    compare_times("against an empty program with libxml2 and SQLite", ours, empty, 3)
