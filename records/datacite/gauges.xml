<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample. 10.5072 is the prefix for tests. -->
<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.5072/example-gauges</identifier>
  <creators>
    <creator>
      <creatorName nameType="Personal">Marsh, Ida</creatorName>
      <givenName>Ida</givenName>
      <familyName>Marsh</familyName>
      <affiliation>Example University</affiliation>
    </creator>
    <creator>
      <creatorName nameType="Organizational">Example Harbour Archive</creatorName>
    </creator>
  </creators>
  <titles>
    <title xml:lang="en">Tide gauge readings from three North Sea ports</title>
  </titles>
  <publisher>Example University</publisher>
  <publicationYear>2020</publicationYear>
  <resourceType resourceTypeGeneral="Dataset">Transcribed ledgers</resourceType>
  <subjects>
    <subject>Tides</subject>
    <subject>Sea level</subject>
  </subjects>
  <dates>
    <date dateType="Collected">1820/1900</date>
  </dates>
  <relatedIdentifiers>
    <relatedIdentifier relatedIdentifierType="DOI" relationType="IsSupplementTo">10.5072/example-tides</relatedIdentifier>
  </relatedIdentifiers>
  <descriptions>
    <description descriptionType="Abstract">Daily high and low water, transcribed from harbour ledgers.</description>
  </descriptions>
</resource>
