"""Small records and stylesheets that the released program reads too."""

from . import oai

MODS = """<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>{}</title></titleInfo>
<name><namePart>Reed, Ann</namePart></name><subject><topic>charts; tides</topic></subject>
<originInfo><dateIssued>March 3, 1901</dateIssued></originInfo>
<language><languageTerm>English</languageTerm></language>{}</mods>"""
MARC = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 i 4500</leader>
<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Salt works.</subfield></datafield>
<datafield tag="561" ind1="{}" ind2=" "><subfield code="a">Kept in an attic.</subfield></datafield>
</record>"""
MAP = """@prefix ore: <http://www.openarchives.org/ore/terms/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
<http://example.org/map> a ore:ResourceMap; ore:describes <http://example.org/map#a>;
  dcterms:creator <http://example.org/me>; dcterms:modified "2020-01-01" .
<http://example.org/map#a> dcterms:title "Marées"@fr;
  ore:aggregates <http://example.org/1>, <http://example.org/2> .
"""


def stylesheet(templates, version="1.0"):
    """Give a stylesheet that copies whatever `templates` do not match."""
    return f"""<xsl:stylesheet version="{version}" xmlns:m="http://www.loc.gov/mods/v3"
 xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="@*|node()">
<xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>
{templates}</xsl:stylesheet>"""


def mods_page(**titles):
    records = (oai.record(key, MODS.format(title, "")) for key, title in titles.items())
    return oai.page(*records, prefix="mods")
