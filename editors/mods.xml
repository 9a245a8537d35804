<?xml version="1.0" encoding="UTF-8"?>
<editor id="mods">
  <source uri="record:theses/{id}"/>
  <target type="store" collection="theses"/>
  <cancel url="/records/theses"/>
  <components root="mods" var="/mods:mods">
    <headline label="MODS record"/>
    <panel id="mods">
      <cell var="mods:titleInfo[not(@type)]/mods:title" label="Title">
        <textfield><condition required="true"/></textfield>
      </cell>
      <cell var="mods:titleInfo[not(@type)]/mods:subTitle" label="Subtitle"><textfield/></cell>
      <cell var="mods:name[@type='personal']" label="Person"><repeater ref="person"/></cell>
      <cell var="mods:originInfo" ref="origin" keep="true"/>
      <cell var="mods:abstract" label="Abstract"><textarea/></cell>
      <cell var="mods:subject/mods:topic" label="Topic"><repeater><textfield/></repeater></cell>
    </panel>

    <panel id="person">
      <cell row="1" col="1" var="mods:namePart[@type='family']" label="Family name"><textfield/></cell>
      <cell row="1" col="2" var="mods:namePart[@type='given']" label="Given name"><textfield/></cell>
      <cell row="1" col="3" var="mods:role/mods:roleTerm[@type='code'][@authority='marcrelator']" label="Role">
        <list type="dropdown" default="aut">
          <item value="aut" label="Author"/>
          <item value="edt" label="Editor"/>
          <item value="ths" label="Thesis advisor"/>
        </list>
      </cell>
    </panel>

    <panel id="origin">
      <cell row="1" col="1" var="mods:place/mods:placeTerm[@type='text']" label="Place"><textfield/></cell>
      <cell row="1" col="2" var="mods:publisher" label="Publisher"><textfield/></cell>
      <cell row="1" col="3" var="mods:dateIssued" label="Date issued"><textfield width="12"/></cell>
    </panel>
  </components>
</editor>
