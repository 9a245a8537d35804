<?xml version="1.0" encoding="UTF-8"?>
<Preferences>
  <MetadataType><Name>TitleDocMain</Name><language name="en">Title</language><language name="de">Titel</language></MetadataType>
  <MetadataType><Name>Lang</Name><language name="en">Language</language><validationExpression>[a-z]{3}</validationExpression></MetadataType>
  <MetadataType type="person"><Name>Author</Name><language name="en">Author</language></MetadataType>
  <MetadataType><Name>Shelf</Name></MetadataType>
  <Group><Name>Place</Name><metadata num="1m">Shelf</metadata><group>Place</group></Group>
  <DocStrctType topStruct="true">
    <Name>Book</Name>
    <language name="en">Book</language>
    <allowedchildtype>Chapter</allowedchildtype>
    <metadata num="1m">TitleDocMain</metadata>
    <metadata num="*" DefaultDisplay="true">Lang</metadata>
    <metadata num="*">Author</metadata>
    <metadata num="1o">Undeclared</metadata>
    <group num="1o">Place</group>
  </DocStrctType>
  <DocStrctType><Name>Chapter</Name><allowedchildtype>Chapter</allowedchildtype><metadata num="1o">TitleDocMain</metadata></DocStrctType>
</Preferences>
