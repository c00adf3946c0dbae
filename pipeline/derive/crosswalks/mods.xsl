<?xml version="1.0" encoding="UTF-8"?>
<!-- MODS 3 to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:m="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <xsl:import href="fields.xsl"/>

  <xsl:template match="/">
    <fields><xsl:apply-templates select="(//m:mods)[1]"/></fields>
  </xsl:template>

  <xsl:template match="m:mods">
    <xsl:variable name="creators" select="m:name[not(m:role/m:roleTerm) or @usage = 'primary' or m:role/m:roleTerm[
      contains(' aut cre art cmp pht ctg author creator artist composer photographer cartographer originator ',
               concat(' ', translate(normalize-space(), 'ACPO.', 'acpo'), ' '))]]"/>
    <xsl:variable name="dates" select="m:originInfo/*[self::m:dateIssued or self::m:dateCreated or self::m:copyrightDate or self::m:dateOther]"/>
    <xsl:call-template name="each"><xsl:with-param name="as">title</xsl:with-param>
      <xsl:with-param name="of" select="m:titleInfo[not(@type)]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">title</xsl:with-param>
      <xsl:with-param name="of" select="m:titleInfo[@type]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">creator</xsl:with-param>
      <xsl:with-param name="of" select="$creators"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">subject</xsl:with-param>
      <xsl:with-param name="of" select="m:subject[m:topic or m:name or m:titleInfo or m:occupation] | m:classification"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">description</xsl:with-param>
      <xsl:with-param name="of" select="m:abstract | m:tableOfContents | m:note"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">publisher</xsl:with-param>
      <xsl:with-param name="of" select="m:originInfo/m:publisher"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">contributor</xsl:with-param>
      <xsl:with-param name="of" select="m:name[count(. | $creators) > count($creators)]"/></xsl:call-template>
    <!-- The date of capture is the scan's, and not the thing's. -->
    <xsl:call-template name="each"><xsl:with-param name="as">date</xsl:with-param>
      <xsl:with-param name="of" select="$dates[not(@point = 'end' and preceding-sibling::*[@point = 'start'])]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">type</xsl:with-param>
      <xsl:with-param name="of" select="m:typeOfResource | m:genre"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">format</xsl:with-param>
      <xsl:with-param name="of" select="m:physicalDescription/*[self::m:form or self::m:extent or self::m:internetMediaType]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">identifier</xsl:with-param>
      <xsl:with-param name="of" select="m:identifier[not(@invalid)] | m:location/m:url[not(@access = 'preview')] | m:location/m:shelfLocator"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">source</xsl:with-param>
      <xsl:with-param name="of" select="m:relatedItem[@type = 'original']"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">language</xsl:with-param>
      <xsl:with-param name="of" select="m:language/m:languageTerm[@type = 'code' or not(../m:languageTerm[@type = 'code'])]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">relation</xsl:with-param>
      <xsl:with-param name="of" select="m:relatedItem[not(@type = 'original')]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">coverage</xsl:with-param>
      <xsl:with-param name="of" select="m:subject/*[self::m:geographic or self::m:temporal or self::m:hierarchicalGeographic] | m:subject/m:cartographics/m:coordinates"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">rights</xsl:with-param>
      <xsl:with-param name="of" select="m:accessCondition | m:accessCondition/@xlink:href"/></xsl:call-template>
  </xsl:template>

  <xsl:template match="m:titleInfo" mode="value">
    <xsl:variable name="article" select="normalize-space(m:nonSort)"/>
    <xsl:value-of select="$article"/>
    <xsl:if test='$article and not(contains("&apos;’-", substring($article, string-length($article))))'><xsl:text> </xsl:text></xsl:if>
    <xsl:call-template name="join"><xsl:with-param name="by">: </xsl:with-param>
      <xsl:with-param name="parts" select="m:title | m:subTitle"/></xsl:call-template>
    <xsl:for-each select="m:partNumber | m:partName">. <xsl:value-of select="normalize-space()"/></xsl:for-each>
  </xsl:template>

  <xsl:template match="m:name" mode="value">
    <xsl:for-each select="m:namePart[normalize-space()] | m:displayForm[not(../m:namePart)]">
      <xsl:sort select="not(@type = 'family')"/>
      <xsl:if test="position() > 1">, </xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="m:subject | m:hierarchicalGeographic" mode="value">
    <xsl:call-template name="join"><xsl:with-param name="by">--</xsl:with-param>
      <xsl:with-param name="parts" select="*[not(self::m:cartographics or self::m:geographicCode)]"/></xsl:call-template>
  </xsl:template>

  <xsl:template match="m:originInfo/*[@point or @qualifier]" mode="value">
    <xsl:variable name="end" select="following-sibling::*[@point = 'end'][1][current()/@point = 'start']"/>
    <xsl:if test="@point = 'end' and normalize-space()">/</xsl:if>
    <xsl:apply-templates select="." mode="date"/>
    <xsl:if test="@point = 'start' and normalize-space($end) != normalize-space()">/<xsl:apply-templates select="$end" mode="date"/></xsl:if>
  </xsl:template>

  <!-- Doubt is marked as in EDTF, where the date is a plain one. -->
  <xsl:template match="*" mode="date">
    <xsl:value-of select="normalize-space()"/>
    <xsl:if test="normalize-space() and not(translate(normalize-space(), '0123456789-', ''))">
      <xsl:if test="@qualifier = 'approximate'">~</xsl:if>
      <xsl:if test="@qualifier = 'questionable'">?</xsl:if>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:relatedItem" mode="value">
    <xsl:apply-templates mode="value" select="m:titleInfo[1] | (m:identifier | m:location/m:url | @xlink:href)[1][not(current()/m:titleInfo)]"/>
  </xsl:template>
</xsl:stylesheet>
