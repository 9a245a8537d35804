<editor><source uri="record:books/{id}"/><target type="store" collection="books"/><components root="main" var="/r"><panel id="main"><cell var="title" label="Title"><textfield/></cell>
<cell var="place" label="Place" keep="true"><textfield/></cell>
<cell var="author" label="Author"><repeater><textfield/></repeater></cell>
<cell var="file" label="File"><repeater><file/></repeater></cell></panel></components></editor>