"""A day in the life of a hub, which test_released.py runs with two programs.

To cover more, add a line to a scene, or a scene to SCENES. Scenes run in order, and share sheaf.db
unless they name another store. They may use only what the released program has. See transcript.py
for the steps that a scene can take.
"""

import gzip
import shutil

from . import oai
from .crawling import answering, map_page, moved, site, typed
from .day_served import api, ldp, pages, protocol
from .programs import ROOT
from .repository import Repository, replying
from .samples import MAP, MARC, MODS, mods_page, stylesheet


def usage(day):
    day.run(
        """
        --version
        --help
        ! frobnicate
        ! status
        ! export --colour
        ! import
        ! list
        ! list move reading
        ! harvest nowhere
        ! harvest
        ! serve --listen nonsense
        """
    )
    commands = """import, serve, harvest, crawl, status, export, convert, validate, search, query,
        index, list ls, list show, list find, list create, list copy, list describe, list add,
        list move, list remove, list sort, list fetch, list delete, map, enrich, log, diff, revert,
        prune, purge, delete, source ls, source set-url, source remove, config, token create,
        token ls, token revoke, backup, restore, check"""
    for command in commands.split(","):
        day.run(f"{command} --help")


def settings(day):
    day.run(
        """
        config name 'Estuary Learning Hub' -m 'A name'
        config base-url $HUB
        config admin-email keeper@example.org
        config repository-id hub.example.org
        config page-size 25
        config publisher Somebody
        config publisher ''
        ! config page-size none
        ! config colour blue
        ! config base-url ftp://example.org
        config
        config name
        config --json
        """
    )


def importing(day):
    shutil.copytree(ROOT / "examples", day.folder / "examples")
    day.write("books.tsv", "No.\tAuthor\ttitle\tShelf\nb1\tMarsh, B\tÉtiers\t3\nb2\tReed\tMud\t4\n")
    day.write("latin.csv", "id,title,date\nl1,Café,1999\n".encode("cp1252"))
    day.write("faulty.csv", "id,title,parent\nf1,Good,\n,No id,\nf2,Orphan,nobody\n")
    day.write("packed.csv.gz", gzip.compress(b"id,title,set\np1,Packed,a:b\nletter,A letter,a\n"))
    day.write("rows.json", '[{"id": "j1", "title": ["One", "Two"], "subject": "tides"}]')
    day.write("museum.jsonl", '{"id": "sextant", "name": "Sextant", "makers": [{"name": "A"}]}\n')
    day.write("folder/chart.xml", MODS.format("A chart", ""))
    day.write("folder/works.xml", MARC.format(1))
    day.write("saved.xml", mods_page(m1="  Harbour   plan ", m2="Buoys"))
    day.write("nameless.xml", oai.page(oai.record("n1"), oai.record("")))
    day.write("mirror.xml", oai.page(oai.record("oai:other.example:1", sets=["theirs"])))
    day.write("map.ttl", MAP)
    day.write("graph.ttl", '<urn:a> <urn:p> [ <urn:q> "first"@en, 2, 2.5 ] .')
    day.write("broken.ttl", "<urn:a> <urn:p> .")
    day.run(
        """
        import examples/hub.csv --dry-run
        import examples/hub.csv -m 'The catalogue'
        import examples/hub.csv --json
        import books.tsv --map No.=id --map Author=creator --map Shelf=
        import latin.csv packed.csv.gz rows.json --json
        ! import faulty.csv
        import faulty.csv --keep-going
        import museum.jsonl --format json
        import folder
        import saved.xml --source charts
        import nameless.xml --json
        import mirror.xml --mirror
        import map.ttl
        import graph.ttl --graph urn:graph
        ! import broken.ttl
        ! import absent.csv
        ! import latin.csv --encoding nonsense
        """
    )
    day.run("import - --source piped", stdin="id,title\nin1,From a pipe\nin2,Also\n")
    day.run("import - --source piped --sync", stdin="id,title\nin1,Changed\nin3,New\n")
    day.tables()


def harvesting(day):
    remote = day.server.script = Repository(5)
    remote.put("in-set", sets=["a"], formats=["oai_dc", "mods"])
    remote.put("gone", deleted=["oai_dc"])
    day.run(
        """
        harvest $REMOTE/oai --info
        harvest $REMOTE/oai --info --json
        harvest $REMOTE/oai --source library
        harvest $REMOTE/oai --format mods --set a --json
        harvest $REMOTE/oai --from 2020-03-01 --until 2021-01-01 -o library.jsonl
        ! harvest $REMOTE/oai --from yesterday
        """
    )
    day.requests_made()
    remote.now = "2020-07-01T12:00:00Z"
    remote.put("1", "Retitled")
    remote.put("2", deleted=["oai_dc"])
    day.run("harvest --json")
    del remote.entries["3"]
    remote.fail_next(None, replying("", 503))
    day.run("! harvest $REMOTE/oai --full --retries 0\nstatus --source library --json")
    day.tables()
    day.run("harvest $REMOTE/oai --full")
    remote.fail_next(replying("<html>Down for the night</html>", 200, "text/html"))
    day.run("! harvest $REMOTE/oai --retries 0\nharvest $REMOTE/oai")
    day.requests_made()


def crawling(day):
    routes = {
        "/robots.txt": typed("User-agent: *\nDisallow: /closed\n", "text/plain"),
        "/": map_page("a#a", "b#a", "closed#a", "old#a"),
        "/a": map_page("book"),
        "/b": map_page(),
        "/old": moved("/c"),
        "/c": map_page(),
        "/book": '<title>A book</title><meta name="citation_author" content="Zed, A.">',
    }
    day.server.script = site(routes)
    day.run("crawl $REMOTE/ --delay 0 --jobs 1 --source site --max-pages 2")
    day.run("crawl $REMOTE/ --delay 0 --jobs 1 -o site.nt")
    routes.update({"/a": map_page("book", "more"), "/b": answering(410)})
    day.run("crawl $REMOTE/ --delay 0 --jobs 1 --json\n! validate $REMOTE/a")
    day.requests_made()


def lists(day):
    day.run(
        """
        list create reading --title 'Winter reading' --description 'For the dark' --owner ann
        ! list create reading
        list add reading tides $REMOTE/book $REMOTE/absent urn:x b1 --contributor ben
        ! list add reading 'no such thing'
        ! list add reading reading
        list move reading 2 1
        ! list move reading 1 99
        list remove reading 4
        list fetch reading --delay 0 --jobs 1 --retries 0
        list fetch reading --delay 0 --jobs 1 --retries 0 --refresh --json
        list show reading
        list show reading --sort creator --reverse --json
        list show estuary-school --limit 2 --page 2 --json
        list find reading tides
        list find reading tides --json
        list sort reading --by title
        ! list sort reading --by colour
        list describe reading --title 'Spring reading'
        list copy estuary-school my-school --owner ben
        list create brief
        list delete brief
        ! list show brief
        list ls
        list ls --owner ann --json
        list ls --holding tides
        """
    )
    day.run("list add my-school --at 1 -", stdin="mud\nurn:y\n")
    day.requests_made()


def deriving(day):
    day.write("plain.xsl", stylesheet('<xsl:template match="m:name"/>'))
    day.write("retitle.xsl", stylesheet("""<xsl:template match="text()">A title</xsl:template>"""))
    day.write("broken.xsl", "<xsl:stylesheet")
    day.write("more.xml", mods_page(m3="Lights"))
    day.run(
        """
        map examples/json-to-dc.xsl --source museum --preview 1
        map examples/json-to-dc.xsl --source museum
        map plain.xsl --source charts --to plain --json
        map retitle.xsl --source library --format oai_dc
        ! map broken.xsl --source charts
        ! map plain.xsl --source nobody
        enrich --source charts --preview 2
        enrich --source charts
        enrich add=examples/rules/broader-subjects.rq --where '?item dc:subject "tides"' --json
        enrich tidy remove=examples/rules/placeholders.rq --set tools
        ! enrich polish
        ! enrich --where nonsense
        import more.xml --source charts
        map --list
        map --list --json
        enrich --list
        enrich --list --json
        map
        enrich --forget 6
        ! map --forget 99
        """
    )
    day.tables()


def reading(day):
    day.run(
        """
        status
        status --json
        status --rejected
        status --rejected --json
        status --failed
        status --quality
        status --quality --source charts --json
        ! status --source nobody
        source ls
        source ls --json
        export
        export --format oai_dc --as ttl --set courses
        export --as jsonl --original
        export --format mods --as xml
        export --format plain --as xml
        export --format json --as jsonl
        export --as csv --bom --source hub
        export --as jsonl --as-of 9
        export --source hub -o hub.jsonld
        ! export --format nonsense
        ! export --as nonsense
        ! export --set nonsense
        ! export -o absent/out.nt
        validate map.ttl
        validate map.ttl --json
        ! validate graph.ttl
        ! convert broken.ttl
        """
    )
    for syntax in "nq", "ttl", "rdf", "jsonld", "xml", "jsonl", "csv":
        day.run(f"export --as {syntax}")
    for syntax in "nt", "nq", "ttl", "rdf", "jsonld":
        day.run(f"convert map.ttl -o converted.{syntax}\nconvert converted.{syntax}")
    day.run("convert - --base http://example.org/", stdin=map_page("a"))


def searching(day):
    day.run(
        """
        index
        search tides
        search '"tide table" OR title:estuar*' --json
        search etiers
        search tides NOT springs --facet subject --facet set
        search --filter type=Lesson --sort title --reverse --limit 3 --page 2 --json
        search --in reading
        search '(tides'
        ! search --facet colour
        query 'ASK { ?x dc:title "Tides" }'
        query 'SELECT ?s (COUNT(*) AS ?n) { [] dc:subject ?s } GROUP BY ?s ORDER BY DESC(?n) ?s'
        query 'SELECT ?x { ?x sheaf:matches "tides" } ORDER BY ?x'
        query 'SELECT ?x { <$HUB/items/water#aggregation> ore:aggregates+ ?x } ORDER BY ?x'
        query 'CONSTRUCT { ?x rdfs:label ?t } { ?x dc:type "Course"; dc:title ?t }' --as ttl
        query 'DESCRIBE <$HUB/items/tides#aggregation>'
        ! query 'SELECT {'
        ! query 'DELETE WHERE { ?s ?p ?o }'
        index --rebuild --only search
        index
        """
    )
    for syntax in "json", "xml", "csv", "tsv":
        day.run(f"query 'SELECT ?o {{ GRAPH <urn:graph> {{ ?s <urn:q> ?o }} }}' --as {syntax}")


def history(day):
    day.run("delete mud b2 -m 'A mistake'")
    latest = day.run("log --limit 1").split()[0]
    day.run(
        f"""
        diff
        diff --json
        diff {latest} --as ttl
        revert {latest} -m Undone
        revert {latest}
        ! revert 9999
        ! delete nothing
        delete urn:graph
        delete 0 --source library
        log
        log --json
        log tides
        diff --item reading
        diff 8 10
        export --as jsonl --as-of {latest}
        export --as csv --as-of 2024-03-01T09:30:00Z
        """
    )


def upkeep(day):
    day.write("text.db", "This is no store.\n")
    day.run(
        """
        check
        check --json
        backup copy.db
        ! backup sheaf.db
        check --db copy.db
        ! check --db text.db
        ! status --db text.db
        purge letter -m 'A takedown'
        import packed.csv.gz
        search letter
        purge letter --readmit
        import packed.csv.gz
        source set-url library $REMOTE/moved
        ! source set-url nobody $REMOTE/moved
        source remove site
        ! source remove nobody
        source ls
        prune --older-than 0
        ! diff 8
        ! revert 8
        check
        """
    )
    day.tables()
    day.tables("copy.db")
    day.run(
        """
        ! restore text.db
        restore copy.db -m 'Back to the morning'
        log --limit 3
        export --as jsonl
        search letter
        check
        """
    )
    day.tables()


def corrections(day):
    """Meet faults of the released program, each in a store of its own."""
    stop = '<xsl:message terminate="yes">No.</xsl:message>'
    templates = f"""<xsl:template match="m:title[.='Bad']">{stop}</xsl:template>"""
    day.write("stop.xsl", stylesheet(templates + '<xsl:template match="m:name"/>'))
    day.write("two.xsl", stylesheet("", "2.0"))
    day.write("bad.xml", mods_page(bad="Bad"))
    day.run(
        """
        import more.xml --source a
        map stop.xsl --source a
        import bad.xml --source a
        export --as csv
        """,
        store="failed.db",
    )
    day.attempt("map two.xsl --source a", "failed.db")

    day.write("private.xml", MARC.format(0))
    day.run("import private.xml\nsearch attic", store="private.db")

    day.write("ours.csv", "id,title\n1,SELECT poems\n")
    day.write("theirs.csv", "id,title\n1,SELECT verse\n")
    day.run("import ours.csv\nimport theirs.csv\nexport --as csv -o rows.csv.gz", store="ids.db")
    day.attempt("""enrich tidy --where '?item dc:title "SELECT verse"'""", "ids.db")
    day.attempt("source set-url ours $REMOTE/oai", "ids.db")

    day.write("odd.nt", '<http://example.org/a[1]> <urn:p> "v" .\n')
    day.run("convert odd.nt")

    remote = day.server.script = Repository(1)
    remote.put("in-set", sets=["a"])
    day.run("harvest $REMOTE/oai?verb=ListRecords&set=a --source pasted", store="pasted.db")

    day.run("import packed.csv.gz\nconfig page-size 1", store="paged.db")
    with day.serving("paged.db"):
        day.send("HEAD", "/ldp/")
        day.send("HEAD", "/ldp")


SCENES = [
    usage,
    settings,
    importing,
    harvesting,
    crawling,
    lists,
    deriving,
    reading,
    searching,
    protocol,
    pages,
    api,
    ldp,
    history,
    upkeep,
    corrections,
]
