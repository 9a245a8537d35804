<?xml version="1.0" encoding="UTF-8"?>
<editor id="search">
  <target type="search" collection="theses"/>
  <cancel url="/records/theses"/>
  <components root="mask" var="/query">
    <headline label="Search the theses"/>
    <panel id="mask">
      <cell colspan="2" var="conditions/boolean/condition[@field='title'][@operator='contains']/@value" label="Words of the title">
        <textfield/>
      </cell>
      <cell colspan="2" var="conditions/boolean/condition[@field='person'][@operator='like']/@value" label="Family name"
            hint="* stands for any letters.">
        <textfield/>
      </cell>
      <cell row="3" col="1" var="conditions/boolean/condition[@field='date'][@operator='&gt;=']/@value" label="From the year">
        <textfield type="number" width="6"/>
      </cell>
      <cell row="3" col="2" var="conditions/boolean/condition[@field='date'][@operator='&lt;=']/@value" label="To the year">
        <textfield type="number" width="6"/>
      </cell>
      <cell row="4" colspan="2" var="conditions/boolean/@operator" label="A thesis has to meet">
        <list type="radio" rows="1" default="and">
          <item value="and" label="all of these"/>
          <item value="or" label="any of these"/>
        </list>
      </cell>
      <cell row="5"><submitButton label="Search"/></cell>
    </panel>
  </components>
</editor>
