<?xml version="1.0" encoding="UTF-8"?>
<editor id="dataset" xmlns:d="http://datacite.org/schema/kernel-4">
  <source uri="record:datasets/{id}"/>
  <target type="store" collection="datasets"/>
  <cancel url="/records/datasets"/>
  <components root="dataset" var="/d:resource">
    <headline label="Dataset (DataCite)"/>

    <panel id="dataset">
      <cell var="d:titles/d:title[not(@titleType)]" label="Title"><textfield><condition required="true"/></textfield></cell>
      <cell var="d:creators/d:creator" label="Creator" required="true" keep="true">
        <repeater ref="creator" max="8000" page="20"/>
      </cell>
      <cell ref="publication"/>
      <cell>
        <section label="Description">
          <cell var="d:descriptions/d:description[@descriptionType='Abstract']" label="Abstract"><textarea/></cell>
          <cell var="d:subjects/d:subject" label="Keywords"><textarea lines="true" height="3"/></cell>
          <cell>
            <lookup uri="vocabulary:vocabularies/subjects.csv" label="Add a keyword from the vocabulary">
              <take from="@label" var="d:subjects/d:subject"/>
            </lookup>
          </cell>
          <cell var="d:dates/d:date[@dateType='Collected']" label="Collected" optional="true">
            <textfield type="edtf" width="24"/>
          </cell>
          <cell var="d:version" label="Version" optional="true"><textfield width="10"/></cell>
          <cell var="d:rightsList/d:rights[@rightsIdentifierScheme='SPDX']/@rightsIdentifier" label="Licence" optional="true">
            <list type="dropdown"><include uri="webapp:imports/licences.xml"/></list>
          </cell>
        </section>
      </cell>
      <cell>
        <section label="Related works and funding" load="demand">
          <cell var="d:relatedIdentifiers/d:relatedIdentifier[@relatedIdentifierType='DOI']" label="Related work">
            <repeater lazy="true" ref="related"/>
          </cell>
          <cell var="d:fundingReferences/d:fundingReference" label="Funding" keep="true">
            <repeater lazy="true" ref="funding"/>
          </cell>
        </section>
      </cell>
    </panel>

    <panel id="creator">
      <cell row="1" colspan="2" var="d:creatorName/@nameType" sortnr="1">
        <list type="radio" rows="1" default="Personal">
          <item value="Personal" label="Person"/>
          <item value="Organizational" label="Organisation"/>
        </list>
      </cell>
      <cell row="2" colspan="2" relevant="d:creatorName/@nameType = 'Personal'">
        <lookup uri="orcid:" label="Search ORCID">
          <take from="@label" var="d:creatorName"/>
          <take from="@id" var="d:nameIdentifier[@nameIdentifierScheme='ORCID']"/>
        </lookup>
      </cell>
      <cell row="3" colspan="2" var="d:creatorName" label="Name" hint="For a person: family name, given name." sortnr="1">
        <textfield/>
      </cell>
      <cell row="4" col="1" var="d:givenName" label="Given name"
            calculate="substring-after(d:creatorName[@nameType = 'Personal'], ',')">
        <textfield/>
      </cell>
      <cell row="4" col="2" var="d:familyName" label="Family name"
            calculate="substring-before(d:creatorName[@nameType = 'Personal'], ',')">
        <textfield/>
      </cell>
      <cell row="5" colspan="2" var="d:nameIdentifier[@nameIdentifierScheme='ORCID']" label="ORCID iD" optional="true"
            relevant="d:creatorName/@nameType = 'Personal'">
        <textfield width="40"><condition validator="orcid"/></textfield>
      </cell>
      <cell row="6" colspan="2" var="d:affiliation" label="Affiliation" optional="true"><textfield/></cell>
    </panel>

    <panel id="publication">
      <cell row="1" col="1" var="d:publisher" label="Publisher" keep="true">
        <textfield><condition required="true"/></textfield>
      </cell>
      <cell row="1" col="2" var="d:publicationYear" label="Year of publication">
        <textfield type="number" width="6"><condition required="true" type="integer" min="1000" max="2200"/></textfield>
      </cell>
      <cell row="2" col="1" var="d:identifier[@identifierType='DOI']" label="DOI">
        <textfield><condition required="true" validator="doi"/></textfield>
      </cell>
      <cell row="2" col="2" var="d:resourceType/@resourceTypeGeneral" label="Kind" keep="true">
        <list type="dropdown">
          <item value="Dataset"/><item value="Collection"/><item value="Image"/><item value="Software"/><item value="Sound"/>
        </list>
      </cell>
    </panel>

    <panel id="related">
      <cell row="1" col="1" var="@relationType" label="This dataset">
        <list type="dropdown">
          <item value="IsSupplementTo" label="supplements"/>
          <item value="IsCitedBy" label="is cited by"/>
          <item value="IsDerivedFrom" label="is derived from"/>
          <item value="IsNewVersionOf" label="is a new version of"/>
        </list>
      </cell>
      <cell row="1" col="2" label="DOI"><textfield><condition validator="doi"/></textfield></cell>
    </panel>

    <panel id="funding">
      <cell row="1" colspan="2">
        <lookup uri="ror:" label="Search ROR">
          <take from="@label" var="d:funderName"/>
          <take from="@id" var="d:funderIdentifier[@funderIdentifierType='ROR']"/>
        </lookup>
      </cell>
      <cell row="2" col="1" var="d:funderName" label="Funder"><textfield><condition required="true"/></textfield></cell>
      <cell row="2" col="2" var="d:awardNumber" label="Grant number"><textfield/></cell>
    </panel>
  </components>
</editor>
