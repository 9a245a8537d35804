<collection><access read="anyone" create="users" edit="owner group:staff"/>
<field name="place" xpath="place" facet="true" sort="true"/></collection>
