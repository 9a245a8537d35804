"""A collection's ``<levels file="…"/>``: which level a folder or file gets, and what a description lacks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, Origin, did_you_mean
from editorfw.definition.labels import label_from_name
from editorfw.definition.tags import Tag
from editorfw.definition.uris import Refused, Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.features.packages.causes import Cause
from editorfw.features.packages.sips import NAMESPACES, Node
from editorfw.features.store.collection.collection import Collection
from editorfw.schema.generators.docuteam_paths import path_of

#: Where the SIPs of docuteam packer 5 have the fields that its version 2.1 lacked.
NEWER_PATHS = {
    "refCodeSeparator": "did/unitid[@type='separator']",
    "refCodeIsVisible": "did/unitid[@type='isVisible']",
    "from": "did/unitdate[@label='from']",
    "to": "did/unitdate[@label='to']",
    "accessRestrictionClosureYear": "accessrestrict[@type='accessRestrictionsClosureYear']/p",
    "processInfoArchivist": "processinfo[@type='archivist']/p",
}

_WITHOUT_FILE = (
    b"""<Config><Level nameID="Folder" allowedSublevelNameRefs="Folder File"/><Level nameID="File"/></Config>"""
)


class LevelsFile(NamedTuple):
    name: str
    origin: Origin


def read_levels_element(collection_tag: Tag, collection: Collection) -> Collection:
    tag = collection_tag.all("levels")[0]
    if not (name := tag.get("file").strip()):
        tag.error('<levels> needs a "file".')
    return collection.with_part(LevelsFile(name, tag.origin))


class Levels:
    def __init__(self, config: Element, *, is_named: bool = True) -> None:
        self.config, self.is_named = config, is_named
        declared = {level.get("nameID", ""): level for level in config.iter("{*}Level")}
        self.allowed = {
            name: [other for other in level.get("allowedSublevelNameRefs", "").split() if other in declared]
            for name, level in declared.items()
        }
        self._mandatory = {
            name: [
                field
                for use in level.iter("{*}LevelMetadataElement")
                if use.get("isMandatory") == "true" and use.get("isReadOnly") != "true"
                if (field := use.get("accessorNameRef", "level")) != "level"
            ]
            for name, level in declared.items()
        }

    def top(self, wanted: str | None) -> str:
        """Raises Refused."""
        if wanted and wanted not in self.allowed:
            hint = did_you_mean(wanted, self.allowed) or f" There are {', '.join(self.allowed)}."
            raise Refused(f'there is no level "{wanted}".{hint}')
        return wanted or next(iter(self.allowed))

    def below(self, parent: str, *, is_folder: bool) -> str | None:
        """Levels files list their levels from the top down."""
        allowed, lowest = self.allowed[parent], next(reversed(self.allowed))
        if is_folder:
            return next(iter([name for name in allowed if self.allowed[name] and name != lowest] or allowed), None)
        return lowest if lowest in allowed else next(reversed(allowed), None)

    def faults(self, nodes: Iterable[Node]) -> Iterator[Cause]:
        for node in nodes:
            if node.component is None or not self.is_named:
                continue
            if node.level not in self.allowed:
                yield Cause("unknown_level", node.name, {"level": node.level})
                continue
            if node.parent and node.level not in self.allowed.get(node.parent.level, [node.level]):
                yield Cause("misplaced", node.name, {"level": node.level, "parent": node.parent.level})
            if lacking := [field for field in self._mandatory[node.level] if not _has(node.component, field)]:
                yield Cause("lacking", node.name, {"fields": ", ".join(label_from_name(f).fallback for f in lacking)})


def levels_of(app: Application, collection: Collection) -> Levels:
    """Raises DefinitionError."""
    if (file := collection.part(LevelsFile)) is None:
        return Levels(parse(_WITHOUT_FILE), is_named=False)
    try:
        levels = Levels(parse(app.folder.read(file.name)))
    except Unavailable as error:
        raise DefinitionError(Diagnostic("error", f"{error}.", file.origin)) from None
    except DocumentError as error:
        raise DefinitionError(Diagnostic("error", f"{error.reason}.", Origin(file.name, error.line or 1))) from None
    if not levels.allowed:
        raise DefinitionError(Diagnostic("error", f"{file.name} declares no <Level>.", file.origin))
    return levels


def _has(component: Element, field: str) -> bool:
    return bool(component.xpath(f"boolean(({path_of(field, NEWER_PATHS)})[normalize-space()])", namespaces=NAMESPACES))
