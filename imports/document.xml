<?xml version="1.0" encoding="UTF-8"?>
<imports>
  <panel id="document">
    <cell var="title">
      <label xml:lang="en">Title</label>
      <label xml:lang="de">Titel</label>
      <textfield><condition required="true"/></textfield>
    </cell>
    <cell var="title/@xml:lang">
      <label xml:lang="en">Language of the title</label>
      <label xml:lang="de">Sprache des Titels</label>
      <list type="dropdown" default="en"><include uri="webapp:imports/languages.xml"/></list>
    </cell>
    <cell var="author">
      <label xml:lang="en">Author</label>
      <label xml:lang="de">Verfasser:in</label>
      <repeater ref="person" max="20"/>
    </cell>
    <cell var="file">
      <label xml:lang="en">Full text</label>
      <label xml:lang="de">Volltext</label>
      <hint xml:lang="en">A PDF of up to 50 MB.</hint>
      <hint xml:lang="de">Ein PDF mit höchstens 50 MB.</hint>
      <file accept=".pdf,application/pdf" maxlength="52428800"/>
    </cell>
  </panel>

  <panel id="person">
    <cell row="1" col="1" var="family">
      <label xml:lang="en">Family name</label>
      <label xml:lang="de">Nachname</label>
      <textfield><condition required="true"/></textfield>
    </cell>
    <cell row="1" col="2" var="given">
      <label xml:lang="en">Given name</label>
      <label xml:lang="de">Vorname</label>
      <textfield/>
    </cell>
  </panel>
</imports>
