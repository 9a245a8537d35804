<?xml version="1.0" encoding="UTF-8"?>
<mapping database="library" table="book" var="/book">
  <column name="title" var="title"/>
  <column name="year" var="year"/>
  <column name="language_id" var="@language" values="languages"/>
  <column name="changed" time="update"/>
  <shared var="person" table="person" link="book_person" parent="book_id" child="person_id" order="position">
    <column name="family" var="family"/>
    <column name="given" var="given"/>
    <column name="role" var="@role" on="link"/>
  </shared>
  <children var="keyword" table="keyword" parent="book_id">
    <column name="word" var="."/>
  </children>
  <values id="languages">
    <query>SELECT id AS stored, code AS value, name AS label FROM language ORDER BY name</query>
  </values>
</mapping>
