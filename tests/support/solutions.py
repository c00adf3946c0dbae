"""SPARQL results in each of their syntaxes, and whether two of them are the same."""

import csv
import io
import json
from collections import Counter
from decimal import Decimal, InvalidOperation

import rdflib
from lxml import etree
from rdflib import XSD, BNode, Literal, URIRef

from . import rdf

RS = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/result-set#")
SR = "{http://www.w3.org/2005/sparql-results#}"
NUMBERS = {XSD.integer, XSD.decimal, XSD.float, XSD.double}

# A result is True, False, or a list of dictionaries from a variable's name to a term.


def term_of(kind, text, datatype=None, language=None):
    if kind == "uri":
        return URIRef(text)
    return BNode(text) if kind == "bnode" else Literal(text, language, datatype)


def from_json(data):
    result = json.loads(data)
    if "boolean" in result:
        return result["boolean"]
    return [
        {
            name: term_of(cell["type"], cell["value"], cell.get("datatype"), cell.get("xml:lang"))
            for name, cell in row.items()
        }
        for row in result["results"]["bindings"]
    ]


def from_xml(data):
    root = etree.fromstring(rdf.as_bytes(data))
    if root.find(SR + "boolean") is not None:
        return root.findtext(SR + "boolean") == "true"
    return [
        {
            binding.get("name"): term_of(
                etree.QName(cell).localname,
                cell.text or "",
                cell.get("datatype"),
                cell.get("{http://www.w3.org/XML/1998/namespace}lang"),
            )
            for binding in row.iter(SR + "binding")
            for cell in binding.iterchildren(etree.Element)
        }
        for row in root.iter(SR + "result")
    ]


def from_csv(data):
    return [
        {
            name: BNode(cell[2:]) if cell.startswith("_:") else Literal(cell)
            for name, cell in row.items()
            if cell
        }
        for row in csv.DictReader(io.StringIO(data.decode(), newline=""))
    ]


def from_tsv(data):
    def term(cell):
        if cell.startswith("_:"):
            return BNode(cell[2:])
        return next(rdflib.Graph().parse(data=f"<a:s> <a:p> {cell} .", format="ttl").objects())

    names, *rows = (line.split("\t") for line in data.decode().split("\n")[:-1])
    return [{name[1:]: term(cell) for name, cell in zip(names, row) if cell} for row in rows]


def from_graph(graph):
    """A result in the vocabulary of the W3C's tests."""
    for answer in graph.objects(None, RS.boolean):
        return str(answer) == "true"
    rows = sorted(
        graph.objects(None, RS.solution), key=lambda s: int(graph.value(s, RS["index"]) or 0)
    )
    return [
        {
            str(graph.value(b, RS.variable)): graph.value(b, RS.value)
            for b in graph.objects(row, RS.binding)
        }
        for row in rows
    ]


def from_triples(graph):
    return [dict(zip("spo", triple)) for triple in graph]


def key_of(term, by_value):
    if not isinstance(term, Literal):
        return type(term).__name__, "" if isinstance(term, BNode) else str(term)
    text = str(term)
    if by_value and term.datatype in NUMBERS:
        try:
            text = f"{Decimal(text):.12e}" if Decimal(text) else "0"
        except InvalidOperation:
            pass
    datatype = "" if term.datatype in (None, XSD.string) else str(term.datatype)
    return text, datatype, (term.language or "").lower()


def shapes(rows, by_value=False):
    """Each row as a tuple, in which all blank nodes look alike."""
    return [
        tuple(sorted((name, key_of(term, by_value)) for name, term in row.items())) for row in rows
    ]


def blanks_match(ours, theirs, pairs):
    """Both are lists of a shape and a row. `pairs` are the blank nodes that are matched so far."""
    if not ours:
        return True
    shape, row = ours[0]
    for i, (other_shape, other) in enumerate(theirs):
        if shape == other_shape:
            more = pairs | {
                (row[name], other[name]) for name in row if isinstance(row[name], BNode)
            }
            is_one_to_one = len(more) == len(dict(more)) == len({b for _, b in more})
            if is_one_to_one and blanks_match(ours[1:], theirs[:i] + theirs[i + 1 :], more):
                return True
    return False


def are_same(ours, theirs, is_ordered=False, by_value=False):
    if isinstance(ours, bool) or isinstance(theirs, bool):
        return ours is theirs
    a, b = shapes(ours, by_value), shapes(theirs, by_value)
    with_blanks = [
        [pair for pair in zip(keys, rows) if any(isinstance(t, BNode) for t in pair[1].values())]
        for keys, rows in ((a, ours), (b, theirs))
    ]
    return (a == b if is_ordered else Counter(a) == Counter(b)) and blanks_match(
        *with_blanks, set()
    )
