"""Pieces of small maps in Turtle: <m> describes <a>."""

from . import rdf

HEAD = "@base <http://example.org/> .\n" + "".join(
    f"@prefix {prefix}: <{ns}> .\n" for prefix, ns in rdf.PREFIXES.items()
)
MAP = '<m> ore:describes <a>; dcterms:creator <ann>; dcterms:modified "2020-01-01" .\n'


def proxies(links):
    """Proxies <p1> and so on for the members <1> and so on, stated in the order 3, 1, 4, 2."""
    pairs = [
        f"<p{n}> ore:proxyFor <{n}>; ore:proxyIn <a> . <a> ore:aggregates <{n}> ." for n in "3142"
    ]
    return MAP + " ".join(pairs) + links


def both_ways(*numbers):
    return "".join(
        f"<p{a}> iana:next <p{b}> . <p{b}> iana:prev <p{a}> ." for a, b in zip(numbers, numbers[1:])
    )
