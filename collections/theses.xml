<?xml version="1.0" encoding="UTF-8"?>
<collection title="mods:titleInfo[not(@type)]/mods:title">
  <label xml:lang="en">Theses</label>
  <label xml:lang="de">Abschlussarbeiten</label>
  <!-- This counts once `editorfw user add` has made an account. -->
  <access read="anyone" create="users" edit="owner group:librarians"/>
</collection>
