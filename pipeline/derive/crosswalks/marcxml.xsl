<?xml version="1.0" encoding="UTF-8"?>
<!-- MARC 21 bibliographic records to Dublin Core. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                xmlns:m="http://www.loc.gov/MARC21/slim" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <xsl:import href="fields.xsl"/>

  <xsl:template match="/">
    <fields><xsl:apply-templates select="(//m:record)[1]"/></fields>
  </xsl:template>

  <xsl:template match="m:record">
    <xsl:variable name="fixed" select="m:controlfield[@tag = '008']"/>
    <xsl:variable name="imprint" select="m:datafield[@tag = 260 or (@tag = 264 and @ind2 != '4')]/m:subfield"/>
    <xsl:variable name="kind" select="substring(m:leader, 7, 1)"/>
    <xsl:apply-templates select="m:datafield[@tag = 245]"/>
    <xsl:apply-templates select="m:datafield[@tag != 245]"/>
    <xsl:call-template name="each"><xsl:with-param name="as">publisher</xsl:with-param>
      <xsl:with-param name="of" select="$imprint[@code = 'b'][not(../@tag = 264 and ../@ind2 = 3)]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">date</xsl:with-param>
      <xsl:with-param name="of" select="$imprint[@code = 'c']"/></xsl:call-template>
    <xsl:if test="not($imprint[@code = 'c']) and substring($fixed, 8, 4) > 0">
      <dc:date><xsl:value-of select="substring($fixed, 8, 4)"/></dc:date>
    </xsl:if>
    <dc:language><xsl:value-of select="translate(substring($fixed, 36, 3), '|#', '')"/></dc:language>
    <dc:type>
      <xsl:choose>
        <xsl:when test="$kind = 'a' or $kind = 't'">Text</xsl:when>
        <xsl:when test="$kind = 'e' or $kind = 'f' or $kind = 'k'">Image</xsl:when>
        <xsl:when test="$kind = 'g'">MovingImage</xsl:when>
        <xsl:when test="$kind = 'i' or $kind = 'j'">Sound</xsl:when>
        <xsl:when test="$kind = 'r'">PhysicalObject</xsl:when>
      </xsl:choose>
    </dc:type>
  </xsl:template>

  <!-- An 880 is another field in its own script. -->
  <xsl:template match="m:datafield">
    <xsl:variable name="tag" select="number(substring(concat(self::*[@tag = 880]/m:subfield[@code = '6'], @tag), 1, 3))"/>
    <xsl:variable name="a" select="m:subfield[@code = 'a']"/>
    <xsl:variable name="is_name" select="$tag mod 100 = 0 or $tag mod 100 = 10 or $tag mod 100 = 11"/>
    <xsl:variable name="role" select="m:subfield[@code = 'e' or @code = '4']"/>
    <xsl:variable name="as">
      <xsl:choose>
        <xsl:when test="$tag = 245 or $tag = 246 or $tag = 240 or $tag = 130">title</xsl:when>
        <xsl:when test="$is_name and floor($tag div 100) = 1">creator</xsl:when>
        <xsl:when test="$is_name and floor($tag div 100) = 7 and m:subfield[@code = 't']">relation</xsl:when>
        <xsl:when test="($is_name and floor($tag div 100) = 7) or $tag = 720">
          <xsl:choose>
            <xsl:when test="$role[starts-with(., 'aut') or starts-with(., 'cre')] or not($role or ../m:datafield[starts-with(@tag, '1')])">creator</xsl:when>
            <xsl:otherwise>contributor</xsl:otherwise>
          </xsl:choose>
        </xsl:when>
        <xsl:when test="$tag = 651 or $tag = 648 or $tag = 662 or $tag = 752 or $tag = 522">coverage</xsl:when>
        <xsl:when test="$tag = 655 or $tag = 336">type</xsl:when>
        <xsl:when test="$tag >= 600 and 653 >= $tag">subject</xsl:when>
        <xsl:when test="$tag = 506 or $tag = 540 or $tag = 542">rights</xsl:when>
        <xsl:when test="$tag = 534 or $tag = 786">source</xsl:when>
        <xsl:when test="$tag = 490 or $tag = 440 or $tag = 830 or $tag = 530 or ($tag >= 760 and 787 >= $tag)">relation</xsl:when>
        <xsl:when test="$tag >= 500 and 589 >= $tag">description</xsl:when>
        <xsl:when test="$tag = 300 or $tag = 340">format</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:call-template name="each"><xsl:with-param name="as" select="$as"/>
      <xsl:with-param name="of" select="self::*[$as != '' and $tag != 653] | $a[$tag = 653] | m:subfield[@code = 'u' and $as = 'rights']"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">identifier</xsl:with-param>
      <xsl:with-param name="of" select="$a[$tag = 20 or $tag = 22 or $tag = 24] | m:subfield[@code = 'u' and $tag = 856]"/></xsl:call-template>
    <xsl:call-template name="each"><xsl:with-param name="as">language</xsl:with-param>
      <xsl:with-param name="of" select="$a[$tag = 41]"/></xsl:call-template>
  </xsl:template>

  <!-- Subfields that hold a role, a link, a code or a statement of responsibility are no part of the value. -->
  <xsl:template match="m:datafield" mode="value">
    <xsl:variable name="is_subject" select="starts-with(@tag, '6')"/>
    <xsl:variable name="unwanted" select="concat('0123456789uw', substring('ch', 1, 2 * (@tag = 245 or starts-with(m:subfield[@code = '6'], '245'))),
      substring('e', 1, not(starts-with(@tag, '3') or starts-with(@tag, '5'))), substring('i', 1, not(starts-with(@tag, '5'))))"/>
    <xsl:call-template name="unpunctuated">
      <xsl:with-param name="text">
        <xsl:for-each select="m:subfield[not(contains($unwanted, @code))]">
          <xsl:choose>
            <xsl:when test="position() = 1"/>
            <xsl:when test="$is_subject and contains('vxyz', @code)">--</xsl:when>
            <xsl:otherwise><xsl:text> </xsl:text></xsl:otherwise>
          </xsl:choose>
          <xsl:value-of select="normalize-space()"/>
        </xsl:for-each>
      </xsl:with-param>
      <xsl:with-param name="is_heading" select="not(starts-with(@tag, '5') or starts-with(@tag, '3'))"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="m:subfield[@code != 'u']" mode="value">
    <xsl:call-template name="unpunctuated"><xsl:with-param name="text" select="."/></xsl:call-template>
  </xsl:template>

  <!-- Takes off the mark that cataloguers put before the next element. An initial keeps its full stop. -->
  <xsl:template name="unpunctuated">
    <xsl:param name="text"/>
    <xsl:param name="is_heading" select="true()"/>
    <xsl:variable name="value" select="normalize-space($text)"/>
    <xsl:variable name="size" select="string-length($value)"/>
    <xsl:variable name="last" select="substring($value, $size)"/>
    <xsl:variable name="ends_word" select="$last = '.' and not(contains(substring($value, $size - 4, 4), ' ') or contains(substring($value, $size - 3, 3), '.'))"/>
    <xsl:value-of select="normalize-space(substring($value, 1, $size - (contains('/:;,=', $last) or ($is_heading and $ends_word))))"/>
  </xsl:template>
</xsl:stylesheet>
