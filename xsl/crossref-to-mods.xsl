<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns="http://www.loc.gov/mods/v3">
  <xsl:output encoding="UTF-8" indent="yes"/>

  <xsl:template match="/work">
    <mods version="3.8">
      <titleInfo><title><xsl:value-of select="title"/></title></titleInfo>
      <xsl:for-each select="author[family]">
        <name type="personal">
          <role><roleTerm type="code" authority="marcrelator">aut</roleTerm></role>
          <namePart type="family"><xsl:value-of select="family"/></namePart>
          <xsl:for-each select="given"><namePart type="given"><xsl:value-of select="."/></namePart></xsl:for-each>
        </name>
      </xsl:for-each>
      <originInfo>
        <publisher><xsl:value-of select="publisher"/></publisher>
        <xsl:for-each select="issued[text()]"><dateIssued encoding="edtf"><xsl:value-of select="."/></dateIssued></xsl:for-each>
      </originInfo>
      <xsl:for-each select="abstract"><abstract><xsl:value-of select="."/></abstract></xsl:for-each>
      <identifier type="doi"><xsl:value-of select="DOI"/></identifier>
    </mods>
  </xsl:template>
</xsl:stylesheet>
