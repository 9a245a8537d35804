"""A Goobi or Kitodo 2 ruleset, as an editor for the METS files that go with it."""

import re

import regex

from editorfw.definition.conditions.java_patterns import compile_java
from editorfw.definition.diagnostics import did_you_mean
from editorfw.document.parser import Element
from editorfw.schema.generators.definition import Definition, element, labels, literal
from editorfw.schema.sources import SchemaError

ROOT = "Preferences"

_NAMESPACE = "http://meta.goobi.org/v1.5.1/"
_METADATA = "mets:mdWrap[@MDTYPE='MODS']/mets:xmlData/mods:mods/mods:extension/goobi:goobi"
_LOGICAL = "mets:structMap[@TYPE='LOGICAL']"
_FIRST_SECTION = "DMDLOG_0000"
_MANY = 10_000
#: Divisions and their sections come and go in the structure editor, which makes their IDs and links.
_FIXED = {"plusminus": "false"}
#: For each value of ``num``, whether one is needed and how many there can be.
_COUNTS = {"1m": (True, 1), "1o": (False, 1), "+": (True, _MANY), "*": (False, _MANY)}
_WORDS = {
    "lastName": ("Last name", "Nachname"),
    "firstName": ("First name", "Vorname"),
    "displayName": ("Display name", "Anzeigename"),
    "mainName": ("Name", "Name"),
    "subName": ("Subordinate unit", "Untergeordnete Einheit"),
    "partName": ("Number, date or place", "Zählung, Datum oder Ort"),
    "authorityID": ("Authority", "Normdatei"),
    "authorityURI": ("URI of the authority", "URI der Normdatei"),
    "authorityValue": ("URI of the record", "URI des Normdatensatzes"),
    "metadata": ("Metadata", "Metadaten"),
    "structure": ("Structure", "Struktur"),
    "unlinked": (
        "Each structure's metadata section has to exist, and each new section needs a structure that names its ID.",
        "Jeder genannte Metadatenabschnitt muss existieren, und jeder neue braucht eine Struktur mit seiner ID.",
    ),
    "linked": ("A structure that pages are linked to cannot go.", "Eine Struktur mit verknüpften Seiten muss bleiben."),
}
_AUTHORITY = ("authorityID", "authorityURI", "authorityValue")
_NAME_PARTS = {
    "person": (("lastName", "firstName"), ("displayName",)),
    "corporate": (("mainName",), ("subName", "partName")),
}


def definition_from_ruleset(ruleset: Element, file: str, only: str | None) -> tuple[bytes, list[str]]:
    """Also returns warnings. Raises SchemaError."""
    return _Writer(ruleset, file).write(only)


class _Writer:
    def __init__(self, ruleset: Element, file: str) -> None:
        self._definition = Definition({_NAMESPACE: "goobi"})
        self._definition.head.append(element("structure", ruleset=file))
        self._definition.name(f"{{{_NAMESPACE}}}goobi")
        self._fields, self._groups, self._types = (
            _by_name(ruleset, tag) for tag in ("MetadataType", "Group", "DocStrctType")
        )
        self._ids: dict[object, str] = {}

    def write(self, only: str | None) -> tuple[bytes, list[str]]:
        if not self._types:
            raise SchemaError("the ruleset declares no <DocStrctType>")
        if only and only not in self._types:
            raise SchemaError(
                f'the ruleset has no structure type "{only}".{did_you_mean(only, self._types)}'.rstrip(".")
            )
        panel = self._one_type(only) if only else self._all_types()
        self._definition.components.insert(0, panel)
        text = self._definition.text(only or "METS", panel.get("id", ""), "/mets:mets", only or "mets", tolerant=True)
        return text, list(dict.fromkeys(self._definition.warnings))

    def _one_type(self, name: str) -> Element:
        """A new document is one structure of that type."""
        section = self._section(name, min=1)
        first = {"TYPE": name, "ID": "LOG_0000", "DMDID": _FIRST_SECTION}
        defaults = [element("hidden", var=f"{_LOGICAL}/mets:div/@{key}", default=value) for key, value in first.items()]
        return element("panel", section, *defaults, id=self._definition.new_id("mets"))

    def _all_types(self) -> Element:
        sections = element("choice", *map(self._section, self._types), page=50)
        children = {name for kind in self._types.values() for name in self._allowed_in(kind)}
        tops = [
            n
            for n, kind in self._types.items()
            if "true" in (kind.get("topStruct"), kind.get("anchor")) or n not in children
        ]
        # Older rulesets do not say which types can be on top, so any can.
        structure = element("choice", *(self._division(name, max=1) for name in dict.fromkeys([*tops, *self._types])))
        dangling = f"{_LOGICAL}//mets:div[@DMDID and not(@DMDID = /mets:mets/mets:dmdSec/@ID)]"
        # The first predicates spare a search through all pages for each section, and for each link.
        unused = f"mets:dmdSec[not(@ID = ../{_LOGICAL}//mets:div/@DMDID)]"
        unused += "[not(@ID = ../mets:structMap//mets:div/@DMDID)]"
        links = "mets:structLink/mets:smLink[not(@xlink:from = preceding-sibling::mets:smLink[1]/@xlink:from)]"
        orphans = f"{links}[not(@xlink:from = ../../{_LOGICAL}//mets:div/@ID)]"
        return element(
            "panel",
            element("cell", element("section", *_words("metadata"), element("cell", sections))),
            element("cell", element("section", *_words("structure"), element("cell", structure, var=_LOGICAL))),
            element("condition", *_words("unlinked"), xsl=f"not({dangling} or {unused})"),
            element("condition", *_words("linked"), xsl=f"not({orphans})"),
            id=self._definition.new_id("mets"),
        )

    def _section(self, name: str, **options: str | int) -> Element:
        """The metadata of all structures of one type."""
        cells = [
            *([element("hidden", var="@ID", default=_FIRST_SECTION)] if options else []),
            element("cell", element("panel", *self._members(self._types[name])), var=_METADATA),
        ]
        title = ".//goobi:metadata[starts-with(@name, 'TitleDocMain')]"
        section = element("section", self._label_of(self._types[name]), *cells, summary=title, load="large")
        where = f"@ID = /mets:mets/mets:structMap//mets:div[@TYPE={literal(name)}]/@DMDID"
        repeater = element("repeater", section, lazy=True, max=_MANY, arrows="false", where=where, **_FIXED, **options)
        return element("cell", self._label_of(self._types[name]), repeater, var="mets:dmdSec")

    def _division(self, name: str, **options: int) -> Element:
        """It has no control, but tells a merge that divisions are rows."""
        if (name, "div") not in self._ids:
            panel_id = self._ids[name, "div"] = self._definition.new_id(f"{name}-structure")
            self._definition.components.append(panel := element("panel", id=panel_id, class_="ef-flow"))
            if allowed := self._allowed_in(self._types[name]):
                panel.append(element("cell", element("choice", *map(self._division, allowed), page=100)))
        repeater = element("repeater", lazy=True, ref=self._ids[name, "div"], **_FIXED, **({"max": _MANY} | options))
        return element("cell", self._label_of(self._types[name]), repeater, var=f"mets:div[@TYPE={literal(name)}]")

    def _allowed_in(self, kind: Element) -> list[str]:
        names = dict.fromkeys((child.text or "").strip() for child in kind.iterchildren("{*}allowedchildtype"))
        return [name for name in names if self._is_declared(name, self._types, "structure type")]

    def _members(self, holder: Element) -> list[Element]:
        entries = {
            (str(e.tag).endswith("group"), (e.text or "").strip()): e
            for e in holder.iterchildren("{*}metadata", "{*}group")
        }
        return [
            self._member(entry, (self._groups if is_group else self._fields)[name], is_group)
            for (is_group, name), entry in entries.items()
            if self._is_declared(name, self._groups if is_group else self._fields, "group" if is_group else "field")
        ]

    def _member(self, entry: Element, declared: Element, is_group: bool) -> Element:
        kind, name = "group" if is_group else declared.get("type", ""), _name(declared)
        needed, most = _COUNTS.get(entry.get("num", "*").strip().lower(), _COUNTS["*"])
        is_shown = needed or entry.get("DefaultDisplay") == "true"
        path = f"goobi:metadata[@name={literal(name)}]" + (
            f"[@type='{kind}']" if is_group or kind in _NAME_PARTS else ""
        )
        cell = element("cell", self._label_of(declared), var=path, optional=not is_shown)
        if is_group or kind in _NAME_PARTS:
            panel = self._group(declared) if is_group else self._name_panel(kind)
            # Groups may contain each other, which only a lazy repeater allows.
            cell.append(element("repeater", ref=panel, max=most, lazy=True, min=1 if is_shown else None))
            cell.attrib.update({"required": "true"} if needed else {})
        else:
            control = element(
                "textfield", element("condition", required=True) if needed else None, self._format(declared)
            )
            cell.append(control if most == 1 else element("repeater", control, max=most, lazy=not is_shown))
        return cell

    def _format(self, declared: Element) -> Element | None:
        if not (pattern := (declared.findtext("{*}validationExpression") or "").strip()):
            return None
        try:
            compile_java(pattern)
        except regex.error:
            self._definition.warnings.append(
                f'the validationExpression of "{_name(declared)}" is left out: it is faulty'
            )
            return None
        messages = _by_language(declared, "validationErrorMessage")
        return element(
            "condition",
            *labels({code: re.sub(r"\s*'?\{\}'?", "", text) for code, text in messages.items()}),
            regexp=pattern,
        )

    def _group(self, declared: Element) -> str:
        if (declared, "group") not in self._ids:
            panel_id = self._ids[declared, "group"] = self._definition.new_id(f"{_name(declared)}-group")
            self._definition.components.append(element("panel", *self._members(declared), id=panel_id))
        return self._ids[declared, "group"]

    def _name_panel(self, kind: str) -> str:
        if kind not in self._ids:
            usual, rare = _NAME_PARTS[kind]
            cells = [
                element(
                    "cell",
                    *_words(part),
                    element("textfield"),
                    var=f"goobi:{part}",
                    optional=part not in usual,
                    class_="ef-minor",
                )
                for part in (*usual, *rare, *_AUTHORITY)
            ]
            self._ids[kind] = self._definition.new_id(kind)
            self._definition.components.append(element("panel", *cells, id=self._ids[kind], class_="ef-flow"))
        return self._ids[kind]

    def _label_of(self, declared: Element) -> Element:
        """Written once, and included wherever it is needed."""
        if declared not in self._ids:
            self._ids[declared] = self._definition.new_id(f"{_name(declared)}-label")
            words = labels(_by_language(declared, "language") or {"all": _name(declared)})
            self._definition.components.append(element("text", *words, id=self._ids[declared]))
        return element("include", ref=self._ids[declared])

    def _is_declared(self, name: str, known: dict[str, Element], what: str) -> bool:
        if name not in known:
            self._definition.warnings.append(f'the {what} "{name}" is used but not declared, and is left out')
        return name in known


def _name(declared: Element) -> str:
    return (declared.findtext("{*}Name") or "").strip()


def _by_name(ruleset: Element, tag: str) -> dict[str, Element]:
    return {_name(declared): declared for declared in ruleset.iterchildren(f"{{*}}{tag}") if _name(declared)}


def _by_language(declared: Element, tag: str) -> dict[str, str]:
    texts = {
        child.get("name", "").lower(): (child.text or "").strip() for child in declared.iterchildren(f"{{*}}{tag}")
    }
    return {code: text for code, text in texts.items() if text and re.fullmatch(r"[a-z]{2,3}", code)}


def _words(key: str) -> list[Element]:
    return labels(dict(zip(("en", "de"), _WORDS[key], strict=True)))
