"""HEAD, GET and PUT at /ldp/, in stores of two sizes and from eight writers at once."""

from __future__ import annotations

import contextlib
import http.client
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from measuring import Bench, compare_times, heading, report, require
from servers import provider

TRIPS = 400
WRITERS = 8
SUBJECT = "<http://purl.org/dc/elements/1.1/subject>"


@dataclass
class Hub:
    port: int
    token: str
    items: int

    def ask(
        self, method: str, key: str, body: bytes | None = None, tag: str = ""
    ) -> tuple[int, str, bytes]:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "text/turtle"}
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port)) as connection:
            connection.request(
                method, f"/ldp/{key}", body, headers | ({"If-Match": tag} if tag else {})
            )
            response = connection.getresponse()
            return response.status, response.headers["ETag"], response.read()

    def add_subject(self, key: str, subject: str) -> None:
        status = 412
        while status == 412:
            self.ask("HEAD", key)
            _, tag, body = self.ask("GET", key)
            status = self.ask("PUT", key, body + f'<> {SUBJECT} "{subject}" .'.encode(), tag)[0]
        require(status == 204, f"PUT gave {status}")

    def time_of_a_trip(self) -> float:
        started = time.perf_counter()
        for _ in range(TRIPS):
            self.add_subject(f"i{random.randrange(self.items)}", str(random.random()))
        return (time.perf_counter() - started) / TRIPS


@contextlib.contextmanager
def hub_of(bench: Bench, items: int) -> Iterator[Hub]:
    store, rows = bench.new_store(f"ldp-{items}"), bench.data / "ldp.csv"
    with open(rows, "w") as file:
        file.write("id,title,creator,date,set\n")
        file.writelines(
            f"i{i},Specimen {i},Party {i % 997},{1900 + i % 120},s{i % 20}\n" for i in range(items)
        )
    bench.sheaf(store, "config", "base-url", "https://hub.example.org")
    bench.gather(store, items, "new", "import", rows)
    token = bench.sheaf(store, "token", "create", "bench", "--admin").output.strip()
    with provider(bench, store) as port:
        yield Hub(port, token, items)


def write_at_once(hub: Hub) -> None:
    """All of them edit the same twenty items."""
    edits = [(f"i{number % 20}", f"edit {number}.") for number in range(WRITERS * 200)]
    random.shuffle(edits)
    started = time.perf_counter()
    with ThreadPoolExecutor(WRITERS) as pool:
        list(pool.map(lambda edit: hub.add_subject(*edit), edits))
    rate = len(edits) / (time.perf_counter() - started)
    lost = sum(subject.encode() not in hub.ask("GET", key)[2] for key, subject in edits)
    report(
        f"{len(edits):,} edits by {WRITERS} writers at once",
        f"{rate:.0f} /s, {lost} lost",
        "MISSED" if lost else "met",
    )


def round_trips(bench: Bench) -> None:
    heading(f"HEAD, GET and PUT among {bench.large:,} items, against a hundredth")
    with hub_of(bench, bench.large) as large, hub_of(bench, bench.large // 100) as small:
        pairs = [(large.time_of_a_trip(), small.time_of_a_trip()) for _ in range(bench.rounds)]
        compare_times(
            "one of each, behind nginx", [p[0] for p in pairs], [p[1] for p in pairs], 1.5
        )
        write_at_once(large)
