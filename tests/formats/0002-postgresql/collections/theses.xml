<collection parent="@of">
<access read="anyone" create="users" edit="owner group:staff"/>
<field name="year" xpath="year" type="number" facet="true" sort="true"/>
<inherit xpath="author"/>
<embargo until="closed"/>
<oai domain="example.org"/>
<reading><meta name="citation_author" xpath="author"/><meta name="citation_publication_date" xpath="year"/></reading>
<identifier type="urn" prefix="urn:nbn:de:1234-" path="/t/urn"/>
<identifier type="doi" prefix="10.1234" path="/t/doi" publisher="Library"/>
<workflow>
<state name="submitted" read="owner group:staff">
<step to="published" by="group:staff" assign="urn doi"/><step to="returned" by="group:staff" comment="required"/>
</state>
<state name="returned" read="owner group:staff"><step to="submitted" by="owner"/></state>
<state name="published"/>
</workflow>
</collection>
