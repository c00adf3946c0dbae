"""Mapping and enriching one source, alone and in a store of ten times as many other items."""

from __future__ import annotations

import os
import random
import shutil
from pathlib import Path

from importing import WORDS
from measuring import Bench, compare_rates, heading, measure, require

CROSSWALKS = Path(__file__).resolve().parent.parent / "pipeline/derive/crosswalks"
RECORD = '<oai_dc:dc><x:apply-templates select="."/></oai_dc:dc>'
PAGE = 1000
STEPS = ("import, with the crosswalk", "map", "enrich")


def record(number: int, chance: random.Random) -> str:
    words = chance.choices(WORDS, k=40)
    return (
        f"<record><header><identifier>oai:library:{number}</identifier>"
        "<datestamp>2020-01-01</datestamp></header>"
        '<metadata><mods xmlns="http://www.loc.gov/mods/v3">'
        f"<titleInfo><title>{' '.join(words[:5])}</title></titleInfo>"
        f"<name><namePart>Survey {number % 5000}</namePart></name>"
        f"<originInfo><dateIssued>March 3, {1900 + number % 120}</dateIssued></originInfo>"
        "<language><languageTerm>English</languageTerm></language>"
        f"<subject><topic>{'; '.join(words[5:8])}</topic></subject>"
        f"<abstract>{' '.join(words[8:])}</abstract>"
        f'<identifier type="doi">10.5555/{number}</identifier>'
        "<accessCondition>CC BY 4.0</accessCondition></mods></metadata></record>"
    )


def write_pages(folder: Path, records: int) -> list[Path]:
    folder.mkdir(exist_ok=True)
    chance = random.Random(1)
    paths = [folder / f"{first:09}.xml" for first in range(0, records, PAGE)]
    for page, path in enumerate(paths):
        path.write_text(
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            "<responseDate>2020-01-02T00:00:00Z</responseDate>"
            '<request verb="ListRecords" metadataPrefix="mods">https://library.example/oai'
            "</request><ListRecords>"
            + "".join(record(page * PAGE + i, chance) for i in range(PAGE))
            + "</ListRecords></OAI-PMH>"
        )
    return paths


def write_stylesheet(path: Path, body: str) -> Path:
    for name in ("mods.xsl", "fields.xsl"):
        shutil.copy(CROSSWALKS / name, path.parent)
    path.write_text(
        '<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform"'
        ' xmlns:m="http://www.loc.gov/mods/v3" xmlns:dc="http://purl.org/dc/elements/1.1/"'
        ' xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"><x:import href="mods.xsl"/>'
        f'<x:template match="/">{body}</x:template></x:stylesheet>'
    )
    return path


def write_record_stylesheet(bench: Bench) -> Path:
    body = f'<x:for-each select="m:mods">{RECORD}</x:for-each>'
    return write_stylesheet(bench.data / "record.xsl", body)


def rates_in(bench: Bench, others: int, pages: list[Path]) -> list[float]:
    """For each of STEPS."""
    store, count = bench.new_store("pipeline"), len(pages) * PAGE
    if others:
        with open(rows := bench.data / "others.csv", "w") as file:
            file.write("id,title,date\n")
            file.writelines(f"i{i},Specimen {i},{1900 + i % 120}\n" for i in range(others))
        bench.gather(store, others, "new", "import", rows)
    source = ("--source", "library")
    stylesheet = write_record_stylesheet(bench)
    runs = [
        bench.gather(store, count, "new", "import", pages[0].parent, *source),
        bench.gather(store, count, "changed", "map", stylesheet, "--format", "mods", *source),
        bench.gather(store, count, "changed", "enrich", *source),
    ]
    return [count / run.seconds for run in runs]


def rate_of_xsltproc(bench: Bench, pages: list[Path]) -> float:
    """One process takes whole pages, which spares it a start and a parser for each record."""
    each = '<x:for-each select="*/*/*/*/m:mods">' + RECORD + "</x:for-each>"
    wrapper = write_stylesheet(bench.data / "pages.xsl", f"<all>{each}</all>")
    core = min(os.sched_getaffinity(0))
    with open(result := bench.data / "pages.out", "wb") as file:
        run = measure("taskset", "-c", core, "xsltproc", wrapper, *pages, into=file)
    count = len(pages) * PAGE
    require(result.read_bytes().count(b"title>") == 2 * count, "xsltproc left out titles")
    return count / run.seconds


def batches(bench: Bench) -> None:
    count, others = bench.large * 3 // 10 // PAGE * PAGE, bench.large * 3
    heading(f"{count:,} MODS records among {others:,} other items, against none")
    pages = write_pages(bench.data / f"mods-{count}", count)
    rounds = [
        (rates_in(bench, others, pages), rates_in(bench, 0, pages), rate_of_xsltproc(bench, pages))
        for _ in range(min(bench.rounds, 3))
    ]
    for i, step in enumerate(STEPS):
        compare_rates(step, [r[0][i] for r in rounds], [r[1][i] for r in rounds], 0.8)
    compare_rates(
        "map, against xsltproc on one core", [r[1][1] for r in rounds], [r[2] for r in rounds], 1
    )
