"""``<newspaper>`` in a collection's file, and the levels that its ruleset gives a record."""

from typing import NamedTuple

from editorfw.app.application import Application
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.tags import Tag
from editorfw.definition.uris import Refused
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.features.store.collection.collection import Collection

_USUAL_TYPES = ("Newspaper", "NewspaperYear", "NewspaperMonth", "NewspaperDay", "NewspaperIssue")


class Options(NamedTuple):
    ruleset: str = ""
    type: str = ""
    title: str = ""


class Level(NamedTuple):
    type: str
    #: The names of the metadata that it may have. None allows all.
    metadata: frozenset[str] | None = None


def read_options(root: Tag, collection: Collection) -> Collection:
    tag, *others = root.all("newspaper")
    for other in others:
        other.error("a collection has one <newspaper> at most.")
    return collection.with_part(Options(*(tag.get(name).strip() for name in Options._fields)))


def levels_of(app: Application, options: Options) -> list[Level]:
    """From the newspaper to the issue, each the first child that the one above allows. Raises Unavailable."""
    name = options.type or _USUAL_TYPES[0]
    if not options.ruleset:
        return [Level(each) for each in (name, *_USUAL_TYPES[1:])]
    try:
        ruleset = parse(app.folder.read(options.ruleset))
    except DocumentError as error:
        raise Refused(f"the ruleset {options.ruleset} is unreadable: {error}") from None
    types = {_texts(each, "Name")[0]: each for each in ruleset.iterfind("{*}DocStrctType") if _texts(each, "Name")}
    levels: list[Level] = []
    while True:
        if name not in types:
            raise Refused(f'the ruleset {options.ruleset} has no type "{name}".{did_you_mean(name, types)}')
        levels.append(Level(name, frozenset(_texts(types[name], "metadata"))))
        children = _texts(types[name], "allowedchildtype")
        # Newer rulesets have no month and day. What follows their issue is a part of it.
        if len(levels) == len(_USUAL_TYPES) or not children or (len(levels) > 1 and "issue" in name.lower()):
            break
        name = children[0]
    if len(levels) < 2:
        raise Refused(f'in the ruleset {options.ruleset}, "{name}" allows no child that could be an issue')
    return levels


def _texts(element: Element, name: str) -> list[str]:
    return [(child.text or "").strip() for child in element.iterfind(f"{{*}}{name}")]
