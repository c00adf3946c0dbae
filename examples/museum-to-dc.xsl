<?xml version="1.0" encoding="UTF-8"?>
<!-- Maps the records in museum/ to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:museum="https://museum.example.org/object"
                xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
                xmlns:dc="http://purl.org/dc/elements/1.1/"
                exclude-result-prefixes="museum">
  <xsl:template match="/museum:object">
    <oai_dc:dc>
      <dc:title><xsl:value-of select="museum:name"/></dc:title>
      <dc:creator><xsl:value-of select="museum:maker"/></dc:creator>
      <xsl:for-each select="museum:keyword">
        <dc:subject><xsl:value-of select="."/></dc:subject>
      </xsl:for-each>
      <dc:date><xsl:value-of select="museum:made"/></dc:date>
      <dc:type>Object</dc:type>
    </oai_dc:dc>
  </xsl:template>
</xsl:stylesheet>
