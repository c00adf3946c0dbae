"""Making, asking for and judging OAI-PMH responses."""

import os
import subprocess
import tempfile
import urllib.parse
from pathlib import Path
from xml.sax.saxutils import escape

from lxml import etree

from .programs import shared
from .servers import fetch

OAI = "http://www.openarchives.org/OAI/2.0/"
NS = {"o": OAI, "dc": "http://purl.org/dc/elements/1.1/"}
PARSER = etree.XMLParser(huge_tree=True)


def dc(title):
    return (
        f'<oai_dc:dc xmlns:oai_dc="{OAI}oai_dc/" xmlns:dc="{NS["dc"]}">'
        f"<dc:title>{title}</dc:title></oai_dc:dc>"
    )


def record(identifier, payload=None, sets=(), deleted=False, datestamp="2020-01-01"):
    specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in sets)
    status = ' status="deleted"' if deleted else ""
    payload = dc(f"Title {identifier}") if payload is None else payload
    metadata = "" if deleted else f"<metadata>{payload}</metadata>"
    return (
        f"<record><header{status}><identifier>{identifier}</identifier>"
        f"<datestamp>{datestamp}</datestamp>{specs}</header>{metadata}</record>\n"
    )


def envelope(body, prefix=None, date="2020-06-01T12:00:00Z"):
    named = f' metadataPrefix="{prefix}"' if prefix else ""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}">'
        f"<responseDate>{date}</responseDate>"
        f"<request{named}>http://example.org/oai</request>\n{body}</OAI-PMH>"
    )


def page(*records, token=None, size=None, prefix="oai_dc", **options):
    hint = f' completeListSize="{size}"' if size else ""
    end = "" if token is None else f"<resumptionToken{hint}>{escape(token)}</resumptionToken>"
    return envelope(f"<ListRecords>{''.join(records)}{end}</ListRecords>", prefix, **options)


def error(code, **options):
    return envelope(f'<error code="{code}">so it goes</error>', **options)


def ask(base, verb, **arguments):
    arguments = {key.rstrip("_"): value for key, value in arguments.items()}
    reply = fetch(f"{base}/oai?" + urllib.parse.urlencode({"verb": verb, **arguments}))
    assert reply.status == 200, reply
    return etree.fromstring(reply.body, PARSER)


def pages(base, verb, **arguments):
    while arguments is not None:
        response = ask(base, verb, **arguments)
        yield response
        token = response.findtext(".//o:resumptionToken", None, NS)
        arguments = {"resumptionToken": token} if token else None


def every(base, verb, path, **arguments):
    return [
        found
        for response in pages(base, verb, **arguments)
        for found in response.xpath(path, namespaces=NS)
    ]


def records(base, prefix, **arguments):
    return every(base, "ListRecords", "o:ListRecords/o:record", metadataPrefix=prefix, **arguments)


def header(element, name):
    return element.findtext(f"o:header/o:{name}", "", NS).strip()


def payload(element):
    return next(iter(element.xpath("o:metadata/*", namespaces=NS)), None)


def codes(response):
    return response.xpath("o:error/@code", namespaces=NS)


def validate(responses):
    """Checks the responses against the official schemas, with xmllint."""
    schemas = shared("schemas")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{number}.xml" for number in range(len(responses))]
        for path, response in zip(paths, responses):
            path.write_bytes(etree.tostring(response))
        done = subprocess.run(
            ["xmllint", "--nonet", "--noout", "--schema", schemas / "all.xsd", *paths],
            env={**os.environ, "XML_CATALOG_FILES": str(schemas / "catalog.xml")},
            capture_output=True,
            text=True,
        )
    assert done.stderr.count(" validates") == len(responses) > 0, done.stderr
