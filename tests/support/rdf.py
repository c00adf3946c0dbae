"""RDF as other tools read it."""

import subprocess

import rdflib
from rdflib import Namespace
from rdflib.compare import to_isomorphic

rdflib.NORMALIZE_LITERALS = False

ORE = Namespace("http://www.openarchives.org/ore/terms/")
IANA = Namespace("http://www.iana.org/assignments/relation/")
DC = Namespace("http://purl.org/dc/elements/1.1/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
PREFIXES = {
    "ore": ORE,
    "iana": IANA,
    "dc": DC,
    "dcterms": DCTERMS,
    "foaf": FOAF,
    "rdf": rdflib.RDF,
    "xsd": rdflib.XSD,
}
XMLNS = " ".join(f'xmlns:{prefix}="{ns}"' for prefix, ns in PREFIXES.items())


def as_bytes(data):
    return data if isinstance(data, bytes) else data.encode()


def rapper(data, syntax, base="http://example.org/base"):
    done = subprocess.run(
        ["rapper", "-q", "-f", "noNet", "-i", syntax, "-", base],
        input=as_bytes(data),
        capture_output=True,
    )
    assert done.returncode == 0 and not done.stderr, done.stderr
    return rdflib.Graph().parse(data=done.stdout, format="nt")


def serdi(data, syntax="ntriples"):
    done = subprocess.run(
        ["serdi", "-i", syntax, "-o", "ntriples", "-"], input=as_bytes(data), capture_output=True
    )
    assert done.returncode == 0 and not done.stderr, done.stderr
    return rdflib.Graph().parse(data=done.stdout, format="nt")


def turtle(text):
    head = "".join(f"@prefix {prefix}: <{ns}> ." for prefix, ns in PREFIXES.items())
    return serdi(head + text, "turtle")


def lowered(graph):
    """Language tags ignore case, and some of rapper's parsers lower them."""
    result = rdflib.Graph()
    for subject, predicate, value in graph:
        if getattr(value, "language", None):
            value = rdflib.Literal(str(value), lang=value.language.lower())
        result.add((subject, predicate, value))
    return result


def assert_same(graph, expected):
    graph, expected = lowered(graph), lowered(expected)
    assert to_isomorphic(graph) == to_isomorphic(
        expected
    ), f"extra: {sorted(graph - expected)}\nmissing: {sorted(expected - graph)}"


def chain(graph, aggregation):
    """The members that the iana links give, from first to last."""
    members = []
    proxy = graph.value(aggregation, IANA["first"])
    while proxy:
        members.append(str(graph.value(proxy, ORE.proxyFor)))
        proxy = graph.value(proxy, IANA["next"])
    return members


def rdfa(body, head=""):
    prefixes = " ".join(f"{prefix}: {ns}" for prefix, ns in PREFIXES.items())
    return f'<!DOCTYPE html><html prefix="{prefixes}"><title>t</title>{head}<body>{body}'
