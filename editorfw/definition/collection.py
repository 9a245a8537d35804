"""``collections/NAME.xml``: what a collection of stored records is called, and who may use it."""

from dataclasses import dataclass, field

from lxml import etree

from editorfw.definition.access import Access, access_of
from editorfw.definition.diagnostics import DefinitionError, Diagnostics
from editorfw.definition.includes import Expansion, Surroundings
from editorfw.definition.labels import Label, label_from_name, label_of
from editorfw.definition.vocabulary import check_vocabulary
from editorfw.document.parsing import Element

MAX_TITLE = 300

_IS_TITLE = " or ".join(f"local-name()='{name}'" for name in ("title", "unittitle", "titleproper"))
_USUAL_TITLE = etree.XPath(f"string((//*[{_IS_TITLE}][normalize-space()])[1])")


@dataclass(frozen=True, eq=False)
class Collection:
    name: str
    label: Label
    title: etree.XPath = _USUAL_TITLE
    access: Access = field(default_factory=dict)

    def title_of(self, root: Element) -> str:
        return " ".join(str(self.title(root)).split())[:MAX_TITLE]


def file_of(name: str) -> str:
    return f"collections/{name}.xml"


def compile_collection(
    name: str, data: bytes | None, surroundings: Surroundings, diagnostics: Diagnostics
) -> Collection:
    """A collection needs no file. Raises DefinitionError."""
    if data is None:
        return Collection(name, label_from_name(name))
    known = len(diagnostics.errors)
    tag = Expansion(surroundings, {}, diagnostics).document(file_of(name), data)
    if tag.name != "collection":
        tag.error(f"the root element should be <collection>, not <{tag.name}>.")
        raise DefinitionError(*diagnostics.errors)
    check_vocabulary(tag)
    for child in tag.children:
        if child.name not in ("label", "access"):
            child.error(f"<{child.name}> is unknown, and might be meant to restrict access.")
    label, title = label_of(tag) or label_from_name(name), tag.xpath("title", "string") or _USUAL_TITLE
    collection = Collection(name, label, title, access_of(tag))
    if len(diagnostics.errors) > known:
        raise DefinitionError(*diagnostics.errors)
    return collection
