"""Runs rules in XPath 1, as a stylesheet for libxslt."""

import re
from copy import deepcopy
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from lxml import etree

from editorfw.document.parser import Element
from editorfw.schema.schematron.documents import Documents
from editorfw.schema.schematron.expressions import functions, selections, tokens, variables
from editorfw.schema.schematron.rules import XSL, Breakdown, Check, Expression, Finding, Let, Pattern, Rule, RuleSet
from editorfw.schema.sources import SchemaError

_OWN = "urn:editorfw:schematron"
_EXSLT = "http://exslt.org/"
_FUNCTIONS = re.compile(
    "last|position|count|id|local-name|namespace-uri|name|string|concat|starts-with|contains|substring(-before|-after)?"
    "|string-length|normalize-space|translate|boolean|not|true|false|lang|number|sum|floor|ceiling|round|document|key"
    "|format-number|current|generate-id|unparsed-entity-uri|system-property|(element|function)-available"
    "|node|text|comment|processing-instruction"
)
_LITERAL_FILE = re.compile(r"""\bdocument\s*\(\s*(?:'([^']*)'|"([^"]*)")""")
# libxslt tells only the URL that it has made of a name. Under such a base, that still shows the name.
_FOLDER = "/_" * 16
_NO_WRITING = etree.XSLTAccessControl(write_file=False, create_dir=False, write_network=False)


def objection(expression: Expression, namespaces: dict[str, str]) -> str | None:
    """Why it is no XPath 1."""
    try:
        etree.XPath(expression.text)
    except etree.XPathSyntaxError:
        return "it is not valid XPath 1"
    names = (token.lstrip("$") for token in tokens(expression.text) if token[0] not in "'\":")
    if unknown := {name.partition(":")[0] for name in names if ":" in name} - {*namespaces, "xml"}:
        return f'the prefix "{min(unknown)}" has no <ns>'
    for name in sorted(functions(expression.text)):
        if not _FUNCTIONS.fullmatch(name) and not namespaces.get(name.rpartition(":")[0], "").startswith(_EXSLT):
            return f"XPath 1 has no function {name}()"
    return None


class XPath1:
    """Not for several threads at once."""

    def __init__(self, rules: RuleSet, documents: Documents) -> None:
        self._rules, self._documents = rules, documents
        self._checks: list[tuple[Rule, Check]] = []
        self._found: list[Finding] = []
        self._met: set[tuple[str, str]] = set()
        self._whole = self._compiled(rules.patterns)
        self._single: dict[Pattern, etree.XSLT | str] = {}

    def run(self, root: Element) -> list[Finding | Breakdown]:
        if not isinstance(found := self._apply(self._whole, root), str):
            return [*found]
        # One pattern must not take the others with it.
        outcomes: list[Finding | Breakdown] = []
        for pattern in self._rules.patterns:
            if pattern not in self._single:
                self._single[pattern] = self._compiled([pattern])
            found = self._apply(self._single[pattern], root)
            outcomes += [Breakdown(pattern.rules[0].context.place, found)] if isinstance(found, str) else found
        return outcomes

    def _apply(self, stylesheet: etree.XSLT | str, root: Element) -> list[Finding] | str:
        if isinstance(stylesheet, str):
            return stylesheet
        try:
            stylesheet(root.getroottree())
            return [finding._replace(element=root) if finding.element is None else finding for finding in self._found]
        except (etree.Error, SchemaError, re.error) as error:
            return str(error)
        finally:
            self._found, self._met = [], set()

    def _compiled(self, patterns: list[Pattern]) -> etree.XSLT | str:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        expressions = [each for pattern in patterns for each in pattern.expressions()]
        parser.resolvers.add(_Files(self._documents, [*expressions, *self._rules.expressions()]))
        namespaces = {prefix: uri for prefix, uri in self._rules.namespaces.items() if uri and prefix != "xml"}
        sheet = parser.makeelement(f"{XSL}stylesheet", version="1.0", nsmap={**namespaces, "_": _OWN})
        sheet.getroottree().docinfo.URL = f"rules://{_FOLDER}/rules"
        for key in self._rules.keys:
            _add(sheet, "key", name=key.name, match=key.match.text, use=key.use.text)
        _variables(sheet, self._needed(patterns))
        template = _add(sheet, "template", match="/")
        for number, pattern in enumerate(patterns):
            block = _add(template, "if", test="1")
            _variables(block, pattern.lets)
            for rule in pattern.rules:
                self._rule(block, rule, f"_:first('{number}', generate-id())" if len(pattern.rules) > 1 else "1")
        extensions = {(_OWN, "first"): self._is_first, (_OWN, "found"): self._note}
        try:
            return etree.XSLT(sheet, extensions=extensions, access_control=_NO_WRITING)  # type: ignore[arg-type]
        except etree.XSLTParseError as error:
            return str(error)

    def _needed(self, patterns: list[Pattern]) -> list[Let]:
        """The outer variables that these use. Those of another pattern count too, as in other processors."""
        known = {let.name: let for pattern in self._rules.patterns for let in pattern.lets}
        for let in (let for pattern in patterns for let in pattern.lets):
            if len(patterns) == 1:
                known.pop(let.name, None)
        known |= {let.name: let for let in self._rules.lets}
        needed: dict[str, Let] = {}
        pending = [each for pattern in patterns for each in pattern.expressions()]
        for expression in pending:
            for name in variables(expression.text) & known.keys() - needed.keys():
                needed[name] = known[name]
                pending += [value] if isinstance(value := known[name].value, Expression) else []
        return list(needed.values())

    def _rule(self, block: Element, rule: Rule, is_due: str) -> None:
        body = _add(_add(block, "for-each", select=" | ".join(selections(rule.context.text))), "if", test=is_due)
        _variables(body, rule.lets)
        for check in rule.checks:
            found = _add(body, "if", test=f"not({check.condition.text})" if check.is_assert else check.condition.text)
            message = _add(found, "variable", name="_:message")
            for part in check.message:
                if isinstance(part, Expression):
                    _add(message, "value-of", select=part.text)
                else:
                    _add(message, "text").text = part
            subject = check.subject.text if check.subject else "/.."
            _add(found, "value-of", select=f"_:found({len(self._checks)}, ., {subject}, string($_:message))")
            self._checks.append((rule, check))

    def _is_first(self, _: object, pattern: str, node: str) -> bool:
        is_first = (pattern, node) not in self._met
        self._met.add((pattern, node))
        return is_first

    def _note(self, _: object, number: float, context: Any, subject: Any, message: str) -> str:
        element, attribute = _place(context) or (None, None)
        self._found.append(Finding(*self._checks[int(number)], element, attribute, str(message), _place(subject)))  # type: ignore[arg-type]
        return ""


class _Files(etree.Resolver):
    """Answers for every URL, so that libxslt itself reads nothing."""

    def __init__(self, documents: Documents, expressions: list[Expression]) -> None:
        self._documents = documents
        readers = [each for each in expressions if "document" in functions(each.text)]
        self._bases = {a or b: each.place.file for each in readers[::-1] for a, b in _LITERAL_FILE.findall(each.text)}
        self._base = readers[0].place.file if readers else ""

    def resolve(self, system_url: str | None, public_id: str | None, context: object, /) -> Any:
        name = unquote(system_url or "")
        if name.startswith("rules:"):
            path = urlsplit(name).path
            kept = len(re.sub(r"^((?:/_(?=/))*).*", r"\1", path))
            name = "../" * ((len(_FOLDER) - kept) // 2) + path[kept + 1 :] if kept else path
        name = f"./{name}" if f"./{name}" in self._bases else name
        root = self._documents.read(name, self._bases.get(name, self._base))
        return self.resolve_string(etree.tostring(root), context)


def _add(parent: Element, instruction: str, /, **attributes: str) -> Element:
    # libxslt takes the name of a file only as a strict URI.
    for name, text in attributes.items():
        attributes[name] = _LITERAL_FILE.sub(
            lambda found: f"document('{quote(found[1] or found[2] or '', '/:%')}'", text
        )
    return etree.SubElement(parent, XSL + instruction, attributes)


def _variables(parent: Element, lets: list[Let]) -> None:
    for let in lets:
        if isinstance(let.value, Expression):
            _add(parent, "variable", name=let.name, select=let.value.text)
        else:
            variable = _add(parent, "variable", name=let.name)
            variable.text = let.value.text
            variable.extend(map(deepcopy, let.value))


def _place(nodes: Any) -> tuple[Element, str | None] | None:
    if not isinstance(nodes, list) or not nodes or isinstance(node := nodes[0], tuple):
        return None
    if isinstance(node, Element) and isinstance(node.tag, str):
        return node, None
    parent = node.getparent()
    if getattr(node, "is_tail", False):
        parent = parent.getparent()
    return None if parent is None else (parent, getattr(node, "attrname", None))
