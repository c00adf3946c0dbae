<?xml version="1.0" encoding="UTF-8"?>
<!-- For JSON such as {"id": "7", "name": "Sextant", "makers": [{"name": "A workshop"}]}. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
                xmlns:dc="http://purl.org/dc/elements/1.1/">
  <xsl:param name="identifier"/>

  <xsl:template match="/json">
    <oai_dc:dc>
      <dc:title><xsl:value-of select="name"/></dc:title>
      <xsl:for-each select="makers/name">
        <dc:creator><xsl:value-of select="."/></dc:creator>
      </xsl:for-each>
      <dc:identifier><xsl:value-of select="$identifier"/></dc:identifier>
    </oai_dc:dc>
  </xsl:template>
</xsl:stylesheet>
