"""Records with markers, and the recipes that strip those or fail on them.

A marker is one word that names its kind and its item, so any copy of it can be traced. A "text"
marker is public while its item is; the stylesheets strip a "donor" marker from Dublin Core and a
"donormods" marker from MODS; a "private" marker is in a private note.
"""

import re

from . import oai
from .repository import Repository

MARKER = re.compile(r"(text|donor|donormods|private)0([a-z]+\d+z)\d+")
WORDS = "salt", "marsh", "tide", "reed"
SETS = "a", "a:x", "b"
UNMAPPABLE, UNRULY = "unmappable", "unruly"

STYLESHEET = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/">
    <xsl:if test="%s"><xsl:message terminate="yes">cannot map this</xsl:message></xsl:if>
    <xsl:apply-templates/>
  </xsl:template>
  <xsl:template match="*[not(*) and starts-with(., 'donor')]"/>
  <xsl:template match="@*|node()">
    <xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy>
  </xsl:template>
</xsl:stylesheet>"""

RECIPES = {
    "failing.xsl": STYLESHEET % f"contains(., '{UNMAPPABLE}')",
    "corrected.xsl": STYLESHEET % "false()",
    "failing.rq": f"""CONSTRUCT {{ sheaf:this dc:relation [] }}
        {{ sheaf:this dc:title ?title FILTER contains(?title, "{UNRULY}") }}""",
    "coast.rq": """CONSTRUCT { sheaf:this dc:subject "coast" } { sheaf:this dc:subject "salt" }""",
    "donors.rq": """CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER strstarts(str(?o), "donor") }""",
}


def write_recipes(folder):
    for name, text in RECIPES.items():
        (folder / name).write_text(text)


def marker(random, kind, key):
    return f"{kind}0{key}{random.randrange(1000)}"


def title(random, key):
    (trouble,) = random.choices(["", UNMAPPABLE, UNRULY], [5, 2, 1])
    return f"{random.choice(WORDS)} {marker(random, 'text', key)} {trouble}".strip()


def fields(random, key):
    return {
        "title": title(random, key),
        "creator": random.choice(["Reed; Marsh", "Ann"]),
        "subject": random.choice(WORDS),
        "description": marker(random, "donor", key),
        "date": random.choice(["ca. 1900", "2001"]),
    }


def dc(random, key):
    """An oai_dc record, which is sometimes invalid."""
    body = "".join(f"<dc:{name}>{text}</dc:{name}>" for name, text in fields(random, key).items())
    if random.random() < 0.25:
        body += random.choice(["<dc:shelf>7</dc:shelf>", '<dc:type scheme="own">map</dc:type>'])
    return re.sub("<dc:title>.*</dc:title>", body, oai.dc(""))


def mods(random, key):
    return (
        '<mods xmlns="http://www.loc.gov/mods/v3">'
        f"<titleInfo><title>{title(random, key)}</title></titleInfo>"
        f"<abstract>{marker(random, 'donormods', key)}</abstract>"
        f'<note type="private">{marker(random, "private", key)}</note>'
        f"<recordInfo><recordIdentifier>{key}</recordIdentifier></recordInfo></mods>"
    )


def some_sets(random):
    return random.sample(SETS, random.choice([0, 1, 1, 2]))


class Partner(Repository):
    """A repository that serves the payloads which its entries hold."""

    def record(self, key, prefix):
        entry = self.entries[key]
        deleted = prefix in entry["deleted"]
        return oai.record(key, entry[prefix], entry["sets"], deleted, entry["datestamp"])

    def change(self, random, key):
        formats = "oai_dc", "mods"
        deleted = formats if random.random() < 0.2 else ()
        self.put(key, sets=some_sets(random), deleted=deleted, formats=formats)
        self.entries[key].update(oai_dc=dc(random, key), mods=mods(random, key))
