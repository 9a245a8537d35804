"""The schemas that definitions name, read once and again when one of their files changes."""

from typing import TYPE_CHECKING

from editorfw.app.folder import Folder
from editorfw.app.uris import Uris
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.endpoints import SchemaReference
from editorfw.definition.uris import Unavailable, read_beside
from editorfw.schema.grammar import Grammar
from editorfw.schema.sources import SchemaError, Sources

if TYPE_CHECKING:
    from editorfw.schema.combined import Combined


class Schemas:
    def __init__(self, folder: Folder, uris: Uris) -> None:
        self._folder, self._uris = folder, uris
        self._known: dict[tuple[object, ...], Combined] = {}

    def of(self, references: list[SchemaReference]) -> Grammar:
        """Raises DefinitionError. The catalog of each serves all."""
        from editorfw.schema.combined import Named, combined, grammars_of

        named, catalogs = list[Named](), list[str]()
        for reference in references:
            try:
                file, catalog = (
                    uri and read_beside(self._uris.read, uri, reference.origin.file)[0]
                    for uri in (reference.uri, reference.catalog)
                )
            except Unavailable as error:
                raise DefinitionError(Diagnostic("error", f"{error}.", reference.origin)) from None
            named.append(Named(file, reference.phase))
            catalogs += [catalog] if catalog else []
        known = self._known.get(key := (*named, *catalogs))
        if known is None or known.sources.have_changed():
            try:
                sources = Sources(self._read, next(iter(catalogs), None), further_catalogs=catalogs[1:])
                known = self._known[key] = combined(grammars_of(sources, named), named)
            except SchemaError as error:
                blamed = (each for each, name in zip(references, named, strict=True) if name.file in str(error))
                raise DefinitionError(Diagnostic("error", f"{error}.", next(blamed, references[0]).origin)) from None
        return known

    def _read(self, name: str) -> bytes:
        """A catalog's ``file:`` URIs give the whole path, of which only what lies in the folder is reached."""
        return self._uris.read(name.removeprefix(f"{self._folder.root.as_posix()}/"))
