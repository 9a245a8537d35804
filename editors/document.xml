<?xml version="1.0" encoding="UTF-8"?>
<editor id="document">
  <target type="servlet" name="CheckDocument"/>
  <cancel url="/"/>
  <components root="document" var="/document">
    <headline>
      <label xml:lang="en">Submit a document</label>
      <label xml:lang="de">Dokument einreichen</label>
    </headline>
    <include uri="webapp:imports/document.xml"/>
  </components>
</editor>
