<?xml version="1.0" encoding="UTF-8"?>
<imports>
  <panel id="person">
    <cell row="1" colspan="2">
      <lookup uri="gnd:Person" label="Search the GND">
        <take from="family" var="mods:namePart[@type='family']"/>
        <take from="given" var="mods:namePart[@type='given']"/>
        <take value="gnd" var="@authority"/>
        <take from="@id" var="@valueURI"/>
      </lookup>
    </cell>
    <cell row="2" col="1" var="mods:namePart[@type='family']" label="Family name" required="mods:namePart[@type='given']">
      <textfield/>
    </cell>
    <cell row="2" col="2" var="mods:namePart[@type='given']" label="Given name"><textfield/></cell>
    <cell row="3" colspan="2" var="mods:nameIdentifier[@type='orcid']" label="ORCID iD" optional="true">
      <textfield width="40"><condition validator="orcid"/></textfield>
    </cell>
    <cell row="4" colspan="2" var="mods:affiliation" label="Affiliation" optional="true"><textfield/></cell>
  </panel>

  <panel id="translated-title">
    <cell row="1" col="1" var="mods:title" label="Title"><textfield/></cell>
    <cell row="1" col="2" var="@xml:lang" label="Language">
      <list type="dropdown"><include uri="webapp:imports/languages.xml"/></list>
    </cell>
  </panel>

  <panel id="faculty">
    <cell row="1" col="1" var="mods:classification[@authority='faculty']" label="Faculty">
      <list type="dropdown"><item value=""/><include uri="classification:editor:1:children:faculties"/></list>
    </cell>
    <cell row="1" col="2" var="mods:classification[@authority='department']" label="Department">
      <list type="dropdown" under="mods:classification[@authority='faculty']">
        <include uri="classification:editor:2:children:faculties"/>
      </list>
    </cell>
  </panel>
</imports>
