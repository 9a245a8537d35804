<editor sourceview="true">
<source uri="record:theses/{id}"/><target type="store" collection="theses"/>
<components root="main" var="/t"><panel id="main">
<cell var="title" label="Title"><textfield/></cell>
<cell var="author" label="Author"><repeater><textfield/></repeater></cell>
<cell var="year" label="Year"><textfield/></cell>
<cell var="press" label="Press"><textfield/></cell>
<cell var="file" label="File"><file/></cell>
<cell var="referee"><output var="name"/><subselect type="editor" href="referee.xml" label="Choose"/></cell>
</panel></components></editor>
