"""A stylesheet that takes a secret out, and a search for that secret in all that a hub serves."""

import re
from urllib.parse import quote

from .programs import Case
from .servers import fetch, serving

SECRET = "zqsecret"


def stripper(fails_on="Bad"):
    """Drops each description, and fails on a record with this title."""
    return f"""<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform"
        xmlns:dc="http://purl.org/dc/elements/1.1/">
      <x:template match="@*|node()"><x:copy><x:apply-templates select="@*|node()"/></x:copy>
      </x:template>
      <x:template match="dc:description"/>
      <x:template match="dc:title[. = '{fails_on}']">
        <x:message terminate="yes">a bad title</x:message></x:template>
    </x:stylesheet>"""


class Hiding(Case):
    def strip(self, *arguments, fails_on="Bad", status=0):
        (self.folder / "strip.xsl").write_text(stripper(fails_on))
        return self.store.run("map", "strip.xsl", "--to", "oai_dc", *arguments, status=status)

    def exposing(self, word=SECRET):
        """The routes and exports that hold the word, which the addresses asked for do not."""
        self.store.run("index")
        syntaxes = "nq", "jsonl", "csv", "xml"
        texts = {name: self.store.out("export", "--as", name) for name in syntaxes}
        paths = ["/", "/map.rdf", "/sitemap.xml", "/ldp/", "/lists", "/api/lists"]
        paths.append("/sparql?query=" + quote("SELECT * { GRAPH ?g { ?s ?p ?o } }"))
        with serving(self.store) as base:
            formats = fetch(base + "/oai?verb=ListMetadataFormats").body.decode()
            for prefix in re.findall("<metadataPrefix>(.*?)<", formats):
                paths.append(f"/oai?verb=ListRecords&metadataPrefix={prefix}")
            for line in self.store.lines("--original"):
                key = line["identifier"].split(":", 2)[2]
                paths.append(
                    "/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier="
                    + quote(line["identifier"])
                )
                paths += [f"/items/{key}{end}" for end in ("", "/map.ttl", "/history")]
                paths.append(f"/ldp/{key}")
            for slug in re.findall(r"/items/([^/>#]+)", texts["nq"]):
                paths += [f"/items/{slug}", f"/items/{slug}/history", f"/ldp/{slug}"]
            texts.update({path: fetch(base + path).body.decode() for path in set(paths)})
            if b'"total":0' not in fetch(f"{base}/api/search?q={word}*").body:
                texts["search"] = word
        return sorted(name for name, text in texts.items() if word.lower() in text.lower())
