<?xml version="1.0" encoding="UTF-8"?>
<editor id="book">
  <source uri="sql:books/{id}"/>
  <target type="sql" mapping="books" url="/edit/book?id={record}"/>
  <cancel url="/"/>
  <components root="book" var="/book">
    <headline label="Book (SQL tables)"/>
    <panel id="book">
      <cell var="title" label="Title" required="true"><textfield/></cell>
      <cell var="year" label="Year"><textfield type="number" width="6"><condition type="integer"/></textfield></cell>
      <cell var="@language" label="Language">
        <list type="dropdown"><item value=""/><include uri="sql:books?values=languages"/></list>
      </cell>
      <cell var="person" label="Person"><repeater ref="person"/></cell>
      <cell var="keyword" label="Keywords"><textarea lines="true" height="3"/></cell>
    </panel>

    <panel id="person">
      <cell row="1" col="1" var="family" label="Family name" required="given"><textfield/></cell>
      <cell row="1" col="2" var="given" label="Given name"><textfield/></cell>
      <cell row="1" col="3" var="@role" label="Role">
        <list type="dropdown"><item value="author" label="Author"/><item value="editor" label="Editor"/></list>
      </cell>
    </panel>
  </components>
</editor>
