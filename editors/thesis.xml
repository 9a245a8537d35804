<?xml version="1.0" encoding="UTF-8"?>
<editor id="thesis">
  <source uri="record:theses/{id}"/>
  <start uri="sru:https://services.dnb.de/sru/dnb?version=1.1&amp;recordSchema=MARC21-xml" stylesheet="marc-to-mods"
         label="German National Library"/>
  <start uri="crossref:" stylesheet="crossref-to-mods" label="DOI"/>
  <start stylesheet="marc-to-mods" label="MODS, MARC or MARCXML file"/>
  <target type="store" collection="theses"/>
  <target type="mail" to="library@example.org" subject="Thesis: {mods:titleInfo[not(@type)]/mods:title}"
          template="mails/thesis.txt" attach="true"/>
  <cancel url="/records/theses"/>
  <components root="thesis" var="/mods:mods">
    <headline label="Thesis (MODS)"/>
    <include uri="webapp:imports/mods.xml"/>

    <pages id="thesis" review="true">
      <page label="Title">
        <cell var="mods:titleInfo[not(@type)]/mods:title" label="Title" hint="As on the title page.">
          <textfield><condition required="true"/></textfield>
        </cell>
        <cell var="mods:titleInfo[not(@type)]/mods:subTitle" label="Subtitle"><textfield/></cell>
        <cell var="mods:language/mods:languageTerm[@type='code'][@authority='rfc5646']" label="Language" keep="true">
          <list type="dropdown" default="en"><include uri="webapp:imports/languages.xml"/></list>
        </cell>
        <cell var="mods:titleInfo[@type='translated']" label="Translated title" optional="true">
          <repeater lazy="true" ref="translated-title"/>
        </cell>
        <hidden var="@version" default="3.8"/>
      </page>

      <page label="People">
        <cell var="mods:name[@type='personal'][mods:role/mods:roleTerm[@type='code'][@authority='marcrelator']='aut']"
              label="Author" required="true">
          <repeater ref="person" max="10"/>
        </cell>
        <cell var="mods:name[@type='personal'][mods:role/mods:roleTerm[@type='code'][@authority='marcrelator']='ths']"
              label="Advisor" keep="true">
          <repeater ref="person" max="10"/>
        </cell>
      </page>

      <page label="Degree">
        <cell var="mods:genre" label="Kind of thesis" keep="true">
          <list type="radio" rows="1">
            <item value="bachelor thesis" label="Bachelor’s"/>
            <item value="master thesis" label="Master’s"/>
            <item value="doctoral thesis" label="Doctoral"/>
            <condition required="true"/>
          </list>
        </cell>
        <cell ref="faculty" keep="true"/>
        <cell var="mods:originInfo">
          <panel>
            <cell row="1" col="1" var="mods:publisher" label="University" keep="true">
              <list type="combo">
                <item value="Example University"/>
                <item value="Example Institute of Technology"/>
              </list>
            </cell>
            <cell row="1" col="2" var="mods:place/mods:placeTerm[@type='text']" label="Place" keep="true"><textfield/></cell>
            <cell row="2" col="1" var="mods:dateIssued" label="Date of submission">
              <textfield type="edtf" width="14"><condition required="true"/></textfield>
            </cell>
            <cell row="2" col="2" var="mods:dateOther[@type='defence']" label="Date of the defence"
                  relevant="../mods:genre = 'doctoral thesis'">
              <textfield type="date"/>
            </cell>
            <hidden var="mods:dateIssued/@encoding" default="edtf"/>
            <condition field1="mods:dateIssued" operator="&lt;=" field2="mods:dateOther[@type='defence']" type="edtf"/>
          </panel>
        </cell>
      </page>

      <page label="Content">
        <cell var="mods:abstract" label="Abstract"><textarea height="7" load="true"/></cell>
        <cell var="mods:subject/mods:topic" label="Keywords"><textarea lines="true"/></cell>
        <cell>
          <section label="Identifiers and notes" open="false">
            <cell var="mods:identifier[@type='doi']" label="DOI" optional="true">
              <textfield><condition validator="doi"/></textfield>
            </cell>
            <cell var="mods:identifier[@type='urn']" label="URN" optional="true">
              <textfield><condition validator="urn"/></textfield>
            </cell>
            <cell var="mods:identifier[@type='isbn']" label="ISBN" optional="true">
              <textfield width="24"><condition validator="isbn"/></textfield>
            </cell>
            <cell var="mods:note" label="Note" optional="true"><repeater lazy="true"><textarea height="2"/></repeater></cell>
          </section>
        </cell>
      </page>

      <page label="File and rights">
        <cell var="mods:location/mods:url[@access='raw object']" label="Full text" hint="A PDF.">
          <file accept=".pdf,application/pdf"/>
        </cell>
        <cell var="mods:accessCondition[@type='use and reproduction']" label="Licence" keep="true">
          <list type="dropdown"><include uri="webapp:imports/licences.xml"/></list>
        </cell>
        <cell var="mods:accessCondition[@type='restriction on access']" label="Access">
          <checkbox value="embargo" label="Keep the file closed for now"/>
        </cell>
        <cell var="mods:accessCondition[@type='embargo']" label="Closed until" required="true"
              relevant="mods:accessCondition[@type='restriction on access'] = 'embargo'">
          <textfield type="date"/>
        </cell>
      </page>
    </pages>
  </components>
</editor>
