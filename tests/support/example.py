"""What the example hub should look like, worked out from its CSV alone."""

import csv
import re
import urllib.parse

from rdflib import RDF, XSD, Graph, Literal, URIRef

from .programs import EXAMPLE
from .rdf import DC, DCTERMS, FOAF, IANA, ORE

ELEMENTS = (
    "title creator subject description publisher contributor date type format identifier "
    "source language relation coverage rights"
).split()

with EXAMPLE.open(newline="", encoding="utf-8") as file:
    ROWS = {row["id"]: row for row in csv.DictReader(file)}


def values(key, column):
    return [value for value in ROWS[key][column].split("||") if value]


def ancestry(spec):
    return [spec[: match.start()] for match in re.finditer(":|$", spec)]


SETS = sorted({each for key in ROWS for spec in values(key, "set") for each in ancestry(spec)})


def identifier(key):
    return f"oai:sheaf.invalid:{key}"


def page(base, key):
    escaped = re.sub("[^A-Za-z0-9-]", lambda match: f"_{ord(match[0]):02X}", key)
    return f"{base}/items/{key if escaped == key else '_-' + escaped}"


def children(key):
    return [child for child in ROWS if key in values(child, "parent")]


def members(base, key):
    return values(key, "file") + [page(base, child) + "#aggregation" for child in children(key)]


def frame(base, address, iri, modified, member_pages):
    """The statements that every map has."""
    graph = Graph()
    iri, publisher = URIRef(iri), URIRef(base + "/#publisher")
    aggregation = URIRef(address + "#aggregation")
    graph += [
        (iri, RDF.type, ORE.ResourceMap),
        (iri, ORE.describes, aggregation),
        (iri, DCTERMS.creator, publisher),
        (publisher, FOAF.name, Literal("A sheaf hub")),
        (iri, DCTERMS.modified, Literal(modified, datatype=XSD.dateTime)),
        (aggregation, RDF.type, ORE.Aggregation),
        (aggregation, ORE.isDescribedBy, iri),
        (aggregation, ORE.isDescribedBy, URIRef(address)),
        (aggregation, ORE.isDescribedBy, URIRef(address.rstrip("/") + "/map.rdf")),
    ]
    for member in member_pages:
        graph.add((aggregation, ORE.aggregates, URIRef(member + "#aggregation")))
        graph.add((URIRef(member + "#aggregation"), ORE.isDescribedBy, URIRef(member)))
    return graph, aggregation


def item_map(base, key, iri, modified):
    address = page(base, key)
    graph, aggregation = frame(
        base, address, iri, modified, [page(base, child) for child in children(key)]
    )
    for element in ELEMENTS:
        for value in values(key, element):
            is_licence = element == "rights" and value.startswith("https://")
            graph.add(
                (aggregation, DCTERMS.license, URIRef(value))
                if is_licence
                else (aggregation, DC[element], Literal(value))
            )
    for container in [f"{base}/sets/{spec}" for spec in values(key, "set")] + [
        page(base, parent) for parent in values(key, "parent")
    ]:
        graph.add((aggregation, ORE.isAggregatedBy, URIRef(container + "#aggregation")))

    record = URIRef(
        f"{base}/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier="
        + urllib.parse.quote(identifier(key), safe="")
    )
    graph += [
        (aggregation, ORE.aggregates, record),
        (record, FOAF.primaryTopic, aggregation),
        (record, RDF.type, URIRef("info:eu-repo/semantics/descriptiveMetadata")),
        (record, DCTERMS.conformsTo, URIRef("http://www.openarchives.org/OAI/2.0/oai_dc/")),
    ]
    ordered = [URIRef(member) for member in members(base, key)]
    proxies = [URIRef(f"{address}/proxies/{number + 1}") for number in range(len(ordered))]
    for proxy, member in zip(proxies, ordered):
        graph += [
            (aggregation, ORE.aggregates, member),
            (proxy, RDF.type, ORE.Proxy),
            (proxy, ORE.proxyFor, member),
            (proxy, ORE.proxyIn, aggregation),
        ]
    for earlier, later in zip(proxies, proxies[1:]):
        graph += [(earlier, IANA["next"], later), (later, IANA["prev"], earlier)]
    if proxies:
        graph += [
            (aggregation, IANA["first"], proxies[0]),
            (aggregation, IANA["last"], proxies[-1]),
        ]
    return graph


def scope_map(base, spec, modified):
    """The map on a set's page, or with "" on the hub's."""

    def address_of(each):
        return f"{base}/sets/{each}" if each else base + "/"

    subsets = [address_of(each) for each in SETS if each.rpartition(":")[0] == spec]
    items = [
        page(base, key)
        for key, row in ROWS.items()
        if spec in values(key, "set") or not (spec or row["set"] or row["parent"])
    ]
    graph, aggregation = frame(base, address_of(spec), address_of(spec), modified, subsets + items)
    parent, _, name = spec.rpartition(":")
    graph.add((aggregation, DC["title"], Literal(name or "A sheaf hub")))
    if spec:
        graph.add((aggregation, ORE.isAggregatedBy, URIRef(address_of(parent) + "#aggregation")))
    return graph
