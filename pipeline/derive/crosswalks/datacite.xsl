<?xml version="1.0" encoding="UTF-8"?>
<!-- DataCite to Dublin Core. Each version of the kernel has its own namespace, so names go by their local part. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="fields.xsl"/>

  <xsl:template match="/">
    <fields>
      <xsl:for-each select="(//*[local-name() = 'resource' and contains(namespace-uri(), 'datacite.org/schema/kernel')])[1]">
        <xsl:apply-templates select="*[local-name() = 'titles' or local-name() = 'identifier']"/>
        <xsl:apply-templates select="*[local-name() != 'titles' and local-name() != 'identifier']"/>
      </xsl:for-each>
    </fields>
  </xsl:template>

  <xsl:template match="*">
    <xsl:variable name="name" select="local-name()"/>
    <xsl:variable name="as">
      <xsl:choose>
        <xsl:when test="contains(' title subject description publisher language format rights identifier ', concat(' ', $name, ' '))"><xsl:value-of select="$name"/></xsl:when>
        <xsl:when test="$name = 'creatorName'">creator</xsl:when>
        <xsl:when test="$name = 'contributorName' or $name = 'funderName'">contributor</xsl:when>
        <xsl:when test="$name = 'publicationYear' and not(../*/*[@dateType = 'Issued'])">date</xsl:when>
        <xsl:when test="$name = 'date' and @dateType != 'Updated'">date</xsl:when>
        <xsl:when test="$name = 'resourceType'">type</xsl:when>
        <xsl:when test="$name = 'size'">format</xsl:when>
        <xsl:when test="$name = 'alternateIdentifier'">identifier</xsl:when>
        <xsl:when test="$name = 'relatedIdentifier' or $name = 'relatedItemIdentifier'">relation</xsl:when>
        <xsl:when test="$name = 'geoLocationPlace'">coverage</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:call-template name="each"><xsl:with-param name="as" select="$as"/>
      <xsl:with-param name="of" select="(. | @resourceTypeGeneral[$as = 'type'] | @rightsURI)[$as != '']"/></xsl:call-template>
    <xsl:apply-templates select="*[$as = '' and ($name != 'relatedItem' or local-name() = 'relatedItemIdentifier')]"/>
  </xsl:template>

  <xsl:template match="*[(@identifierType = 'DOI' or @relatedIdentifierType = 'DOI') and starts-with(normalize-space(), '10.')]" mode="value">
    <xsl:value-of select="concat('doi:', normalize-space())"/>
  </xsl:template>
</xsl:stylesheet>
