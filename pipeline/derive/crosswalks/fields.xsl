<?xml version="1.0" encoding="UTF-8"?>
<!-- What the crosswalks share. sheaf leaves out empty and repeated fields afterwards. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- One field for each of the nodes. -->
  <xsl:template name="each">
    <xsl:param name="as"/>
    <xsl:param name="of"/>
    <xsl:for-each select="$of">
      <xsl:element name="dc:{$as}" namespace="http://purl.org/dc/elements/1.1/">
        <xsl:copy-of select="@xml:lang"/>
        <xsl:apply-templates select="." mode="value"/>
      </xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="join">
    <xsl:param name="parts"/>
    <xsl:param name="by" select="' '"/>
    <xsl:for-each select="$parts[normalize-space()]">
      <xsl:if test="position() > 1"><xsl:value-of select="$by"/></xsl:if>
      <xsl:apply-templates select="." mode="value"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="node() | @*" mode="value">
    <xsl:value-of select="normalize-space()"/>
  </xsl:template>
</xsl:stylesheet>
