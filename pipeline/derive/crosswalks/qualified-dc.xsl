<?xml version="1.0" encoding="UTF-8"?>
<!--
  Dublin Core under any root: the children of the first element that has a title in it, or else any of
  it. sheaf then reduces each term to the element that it refines.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"
                xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <xsl:template match="/">
    <xsl:variable name="titled" select="//*[dc:title or dcterms:title]"/>
    <fields>
      <xsl:for-each select="($titled | //*[not($titled) and (dc:* or dcterms:*)])[1]">
        <xsl:for-each select="dc:* | dcterms:*">
          <xsl:copy>
            <xsl:copy-of select="ancestor-or-self::*[@xml:lang][1]/@xml:lang"/>
            <xsl:value-of select="normalize-space(concat(., @rdf:resource))"/>
          </xsl:copy>
        </xsl:for-each>
      </xsl:for-each>
    </fields>
  </xsl:template>
</xsl:stylesheet>
