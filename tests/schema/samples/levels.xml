<?xml version="1.0" encoding="UTF-8"?>
<Config xmlns="http://www.docuteam.ch/xmlns/levels">
  <MetadataElements>
    <AllowedValuesSeparator>|</AllowedValuesSeparator>
    <MetadataElement accessorNameID="unitTitle"/>
    <MetadataElement accessorNameID="language" allowedValues="*|German|French" defaultExpression='"German"'/>
    <MetadataElement accessorNameID="year" validatorClassName="x.MetadataElementValidatorDateYYYY"
                     defaultExpression='new SimpleDateFormat("yyyy").format(new Date())'/>
    <MetadataElement accessorNameID="box" defaultExpression="node.next()" validatorClassName="x.Custom"/>
  </MetadataElements>
  <Levels>
    <Level nameID="Fonds" allowedSublevelNameRefs="File">
      <LevelMetadataElement accessorNameRef="box" isMandatory="false" isRepeatable="true" isAlwaysDisplayed="true"/>
      <LevelMetadataElement accessorNameRef="unitTitle" isMandatory="true" isRepeatable="false"/>
      <LevelMetadataElement accessorNameRef="language" isMandatory="false" isAlwaysDisplayed="true" keepInTemplate="true"/>
    </Level>
    <Level nameID="File" allowedSublevelNameRefs="">
      <LevelMetadataElement accessorNameRef="year" isMandatory="true" isRepeatable="false"/>
    </Level>
  </Levels>
</Config>
