<?xml version='1.0' encoding='ISO-8859-1'?>
<!-- A made-up sample as old systems export it: Latin-1, tabs, single quotes, an entity. -->
<!DOCTYPE m:mods [<!ENTITY uni "Beispiel-Universität">]>
<m:mods xmlns:m='http://www.loc.gov/mods/v3'>
	<m:titleInfo><m:title>Mühlen und Müller im Saaletal</m:title></m:titleInfo>
	<m:titleInfo type='translated' xml:lang='en'><m:title>Mills and millers of the Saale valley</m:title></m:titleInfo>
	<m:name type='personal' ID='p1' >
		<m:namePart type='family'>Größler</m:namePart>
		<m:namePart type='given'>Änne</m:namePart>
		<m:role><m:roleTerm type='code' authority='marcrelator'>aut</m:roleTerm></m:role>
	</m:name>
	<m:genre>doctoral thesis</m:genre>
	<m:originInfo>
		<m:publisher>&uni;</m:publisher>
		<m:dateIssued>1865~</m:dateIssued> <!-- Titelblatt fehlt -->
	</m:originInfo>
	<m:abstract><![CDATA[Mit 12 Tafeln & einer Karte.]]></m:abstract>
	<m:note></m:note>
</m:mods>
