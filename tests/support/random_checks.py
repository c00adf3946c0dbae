"""What must hold of a hub after any commands. A new invariant is a function in CHECKS."""

import re
import urllib.parse

from lxml import etree

from . import oai
from .random_hub import FORMATS, exported, json_rows
from .random_records import MARKER, SETS, UNMAPPABLE, UNRULY, WORDS
from .servers import fetch, serving

QUERIES = (
    "SELECT * { GRAPH ?g { ?s ?p ?o } }",
    "SELECT * { ?s ?p ?o }",
    "SELECT ?g { GRAPH ?g {} }",
)
SEARCHES = "", *WORDS, "coast", "ben", "donor*", "private*", "text*"


def canonical(xml):
    element = etree.fromstring(xml) if isinstance(xml, str) else xml
    return etree.tostring(element, method="c14n", exclusive=True).decode()


def is_in(spec, sets):
    return not spec or any(f"{other}:".startswith(f"{spec}:") for other in sets)


def narrowest(sets):
    return sorted(spec for spec in sets if not is_in(spec, set(sets) - {spec}))


def walk(hub, prefix, spec, responses):
    """Map each identifier in a list to its sets and its payload, which is None if deleted."""
    arguments = {"metadataPrefix": prefix, **({"set": spec} if spec else {})}
    pages = list(oai.pages(hub.base, "ListRecords", **arguments))
    responses += pages
    records = [record for page in pages for record in page.iterfind("*/o:record", oai.NS)]
    found = {
        oai.header(record, "identifier"): (
            sorted(map(str, record.xpath("o:header/o:setSpec/text()", namespaces=oai.NS))),
            None if oai.payload(record) is None else canonical(oai.payload(record)),
        )
        for record in records
    }
    sizes = {int(size) for page in pages for size in page.xpath("//@completeListSize")}
    hub.case.assertEqual({len(found), *sizes}, {len(records)}, f"completeListSize of {arguments}")
    return found


def as_walk(lines):
    return {
        identifier: (narrowest(line["sets"]), line["metadata"] and canonical(line["metadata"]))
        for identifier, line in lines.items()
    }


def live(records, spec=""):
    """The live records in a set. A harvester of one set cannot follow the others."""
    return {
        key: ([other for other in sets if is_in(spec, [other])], payload)
        for key, (sets, payload) in records.items()
        if payload and is_in(spec, sets)
    }


def store_is_sound(hub):
    done = hub.store.run("check", status=None)
    hub.case.assertEqual(done.returncode, 0, done.stdout + done.stderr)


def lists_are_valid_and_equal_the_export(hub):
    responses = [oai.ask(hub.base, "Identify"), oai.ask(hub.base, "ListMetadataFormats")]
    responses += oai.pages(hub.base, "ListSets")
    for prefix in FORMATS:
        whole = walk(hub, prefix, "", responses)
        lines = exported(hub.store, prefix)
        export = as_walk(lines)
        for identifier, (sets, payload) in whole.items():
            # An export gives an invalid record as it came, and the provider mends it.
            if payload and re.search("dc:shelf|scheme=", lines[identifier]["metadata"] or ""):
                export[identifier] = export[identifier][0], payload
        hub.assert_same(whole, export, f"the list of {prefix}, and the export")
        for spec in SETS:
            expected = {key: entry for key, entry in whole.items() if is_in(spec, entry[0])}
            hub.assert_same(walk(hub, prefix, spec, responses), expected, f"{prefix} in {spec}")
    for response in responses:
        for mods in response.findall(".//o:metadata/{*}mods", oai.NS):
            mods.getparent().replace(mods, etree.fromstring(oai.dc("No MODS schema is at hand")))
    oai.validate(responses)


def replicas_equal_the_hub(hub):
    known = oai.every(hub.base, "ListMetadataFormats", "//o:metadataPrefix/text()")
    specs = ["", *oai.every(hub.base, "ListSets", "//o:setSpec/text()")]
    for spec, replica in hub.replicas.items():
        # What was added after a backup vanishes without a tombstone.
        options = ["--full", "--force"] * hub.was_restored + ["--set", spec] * bool(spec)
        prefixes = [prefix for prefix in FORMATS if prefix in known and spec in specs]
        if hub.was_restored and len(prefixes) < len(FORMATS):
            for path in hub.folder.glob(replica.path.name + "*"):
                path.unlink()
        for prefix in prefixes:
            command = "harvest", hub.base + "/oai", "--mirror", "--format", prefix, *options
            replica.run(*command, env=hub.faults.environment())
        for prefix in prefixes:
            hub.assert_same(
                live(as_walk(exported(replica, prefix, "--original")), spec),
                live(walk(hub, prefix, spec, []), spec),
                f"{prefix} in the replica of the set '{spec}', and in the hub",
            )
    hub.was_restored = False


def get(base, path, **arguments):
    """The text of a route, which may be unavailable if a writer was killed amid the index."""
    reply = fetch(f"{base}{path}?{urllib.parse.urlencode(arguments)}")
    assert reply.status < 500 or reply.status == 503, (path, arguments, reply)
    return reply.body.decode()


def answers(base):
    """What the routes that use an index say."""
    found = {}
    for words in SEARCHES:
        found["page", words] = get(base, "/search", q=words)
        found["api", words] = get(base, "/api/search", q=words)
    for query in QUERIES:
        url = f"{base}/sparql?{urllib.parse.urlencode({'query': query})}"
        reply = fetch(url, headers={"Accept": "text/tab-separated-values"})
        assert reply.status in (200, 503), reply
        for row in reply.body.decode().splitlines():
            found[query, row] = found.get((query, row), 0) + 1
    return found


def index_equals_a_new_one(hub):
    kept = answers(hub.base)
    copy = hub.copy("rebuilt.db", ("", "-wal"))
    copy.run("index")
    with serving(copy, env=hub.faults.environment()) as base:
        hub.assert_same(kept, answers(base), "the hub's index, and a new one")


def recipe_for(recipes, line):
    """The plan of the recipe that an item takes: that of its set, its source or all items."""
    fitting = [
        recipe
        for recipe in recipes
        if is_in(recipe["set"], line["sets"]) and recipe["source"] in (None, line["source"])
    ]
    best = max(fitting, key=lambda r: (bool(r["set"]), bool(r["source"]), r["id"]), default=None)
    return best["plan"] if best else ""


def predict(hub):
    """Work out from originals and recipes which items are withheld and which markers are public."""
    mappings, chains = (json_rows(hub.store, command, "--list") for command in ("map", "enrich"))
    originals = {prefix: exported(hub.store, prefix, "--original") for prefix in ("oai_dc", "mods")}
    showing = {
        row[0]
        for row in hub.store.rows("source", "ls")
        if hub.store.out("source", "set", row[0], "private-notes").strip() == "on"
    }
    withheld, public = set(), set()
    for identifier, item in originals["oai_dc"].items():
        records = {
            prefix: line["metadata"]
            for prefix, lines in originals.items()
            if (line := lines.get(identifier)) and line["metadata"] and not line.get("derived")
        }
        chain = recipe_for(chains, item)
        fails = "failing" in chain and UNRULY in records.get("oai_dc", records.get("mods", ""))
        kinds = {"text", "private"} if item["source"] in showing else {"text"}
        for prefix, kind in ("oai_dc", "donor"), ("mods", "donormods"):
            mapping = recipe_for([m for m in mappings if m["format"] == prefix], item)
            fails |= "failing" in mapping and UNMAPPABLE in records.get(prefix, "")
            if not mapping and not (prefix == "oai_dc" and "donors" in chain):
                kinds.add(kind)
        if fails:
            withheld.add(identifier)
        elif records:
            key = re.split("[:/]", identifier)[-1]
            public |= {(kind, key) for kind in kinds}
    return withheld, public


def failed_items_are_withheld(hub):
    withheld, _ = predict(hub)
    listed = {row["identifier"] for row in json_rows(hub.store, "status", "--withheld")}
    hub.case.assertEqual(listed, withheld, "withheld, and expected to be")
    maps = {key: line["metadata"] for key, line in exported(hub.store, "oai_ore").items()}
    originals = exported(hub.store, "oai_ore", "--original")
    for identifier in withheld:
        hub.case.assertIsNone(maps.get(identifier))
        name = re.search('describes rdf:resource=("[^"]*")', originals[identifier]["metadata"])[1]
        for text in filter(None, maps.values()):
            hub.case.assertNotIn(name, text)


def public_texts(hub):
    """Yield the name and the text of all that anyone may read."""
    items = exported(hub.store, "oai_dc", "--original")
    slugs = [key.split(":")[-1] for key, line in items.items() if "source_identifier" not in line]
    slugs += [f"_{number + 1}" for number in range(len(items))]
    paths = ["/", "/map.nt", "/sitemap.xml", "/lists", "/graph", "/api/lists", "/ldp/"]
    paths += [f"/sets/{spec}{end}" for spec in (*SETS, "lists") for end in ("", "/map.atom")]
    for slug in slugs:
        ends = "", "/history", "/map." + hub.pick(["nt", "ttl", "rdf", "jsonld", "atom"])
        paths += [f"/items/{slug}{end}" for end in ends]
        paths += f"/ldp/{slug}", f"/api/lists/{slug}", f"/lists/{slug}"
    for path in paths:
        yield path, get(hub.base, path)
    for key, answer in answers(hub.base).items():
        yield key, f"{key} {answer}"
    for prefix in FORMATS:
        for page in oai.pages(hub.base, "ListRecords", metadataPrefix=prefix):
            yield prefix, etree.tostring(page).decode()
        yield f"export of {prefix}", str(exported(hub.store, prefix))
    for syntax in "nt", "csv", "xml":
        yield f"export as {syntax}", hub.store.out("export", "--as", syntax)


def secrets_are_kept(hub):
    _, public = predict(hub)
    items = exported(hub.store, "oai_dc", "--original")
    never_public = items.keys() - exported(hub.store, "oai_dc").keys()
    for name, text in public_texts(hub):
        for found in MARKER.finditer(text):
            hub.case.assertTrue(found.groups() in public, f"{name} gives away {found[0]}")
        for identifier in never_public:
            hub.case.assertFalse(identifier in text, f"{name} names {identifier}")


CHECKS = (
    store_is_sound,
    failed_items_are_withheld,
    lists_are_valid_and_equal_the_export,
    replicas_equal_the_hub,
    index_equals_a_new_one,
    secrets_are_kept,
)
