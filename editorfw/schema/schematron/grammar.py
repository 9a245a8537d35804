"""Schematron rules as a schema that has no model, only faults."""

import re
import threading
from collections.abc import Callable, Container, Iterable
from copy import deepcopy
from typing import TYPE_CHECKING

from lxml import etree

from editorfw.document.faults import Fault
from editorfw.document.parser import Element, all_text
from editorfw.document.record import Record, attribute_name
from editorfw.schema.grammar import Grammar
from editorfw.schema.model import Model
from editorfw.schema.schematron import xpath1
from editorfw.schema.schematron.documents import Documents
from editorfw.schema.schematron.expressions import own_steps, variables, with_fixed_paths_named
from editorfw.schema.schematron.reader import read_rules
from editorfw.schema.schematron.rules import Breakdown, Expression, Finding, Let, RuleSet
from editorfw.schema.sources import SchemaError, Sources

if TYPE_CHECKING:
    from editorfw.schema.schematron.interpreter import Interpreter

_FIRST = ("xslt", "xslt1", "exslt", "xpath")
_LATER = ("xslt2", "xslt3", "xpath2", "xpath3", "xpath31")


class Schematron(Grammar):
    def __init__(
        self,
        sources: Sources,
        elements: Iterable[tuple[str, Element]],
        phase: str = "",
        *,
        advisory: Container[str] = (),
    ) -> None:
        """Raises SchemaError. The rules in the ``advisory`` files only warn."""
        super().__init__(sources)
        self._advisory = advisory
        elements = list(elements)
        rules = self._rules = read_rules(sources, elements, phase)
        if rules.binding not in ("", *_FIRST, *_LATER):
            raise SchemaError(f'{elements[0][0]}: queryBinding="{rules.binding}" is not supported. Use xslt or xslt2')
        self.files = Documents(sources, rules)
        self._engine = _engine(rules, self.files)
        self._running = threading.Lock()
        self.warnings += dict.fromkeys(rules.warnings)

    def read_model(self) -> Model:
        return Model({}, {})

    def validate(self, record: Record) -> list[Fault]:
        root = _with_characters(record)
        with self._running:
            outcomes = self._engine.run(root)
        twins = {} if root is record.root else dict(zip(root.iter("*"), record.root.iter("*"), strict=True))
        faults = [self._fault(each, root) for each in outcomes if isinstance(each, Finding)]
        faults = [f._replace(element=twins[f.element], child=twins.get(f.child)) for f in faults] if twins else faults  # type: ignore[arg-type]
        for place, reason in dict(each for each in outcomes if isinstance(each, Breakdown)).items():
            details = {"key": place, "place": str(place), "reason": reason}
            faults.append(Fault("rule_unchecked", record.root, details=details, is_warning=True))
        return faults

    def _fault(self, finding: Finding, root: Element) -> Fault:
        check, element = finding.check, finding.element
        if element.getroottree().getroot() is not root:
            element = root
        fault = Fault(
            "rule", element, finding.attribute, is_warning=check.is_warning or check.test.place.file in self._advisory
        )
        steps = set() if finding.attribute else _steps(finding)
        if finding.subject and finding.subject[0].getroottree().getroot() is root:
            fault = fault._replace(element=finding.subject[0], attribute=finding.subject[1])
        elif steps and "." not in steps:
            fault = self._narrowed(fault, steps)
        subject = fault.element if fault.child is None else fault.child
        # An old problem stays a warning until the value that it is about is changed.
        is_about_text = subject.find("*") is None and (subject is not element or "." in steps)
        value = subject.get(fault.attribute) if fault.attribute else all_text(subject) if is_about_text else None
        message = " ".join(finding.message.split())
        details = {"key": (check, value), "message": message, "rule": " ".join(check.test.text.split())}
        return fault._replace(kind="rule" if message else "rule_unworded", details=details)

    def _narrowed(self, fault: Fault, steps: set[str]) -> Fault:
        """To the one attribute or child that the test looks at, or the one of several that is there."""
        namespaces: dict[str | None, str] = {**self._rules.namespaces}  # type: ignore[dict-item]
        named, present = list[Fault](), list[Fault]()
        for step in steps:
            name = attribute_name(step.lstrip("@"), namespaces)
            if step.startswith("@"):
                named.append(fault._replace(attribute=name))
                present += named[-1:] if name in fault.element.attrib else []
            else:
                named.append(fault._replace(expected=(name,)))
                present += [fault._replace(child=child) for child in fault.element.iterchildren(name)]
        return candidates[0] if len(candidates := present or named) == 1 else fault


def _steps(finding: Finding) -> set[str]:
    texts, lets = [finding.check.test.text], {let.name: let.value for let in finding.rule.lets}
    for text in texts:
        values = [lets.pop(name) for name in variables(text) & lets.keys()]
        texts += [value.text for value in values if isinstance(value, Expression)]
    return {step for text in texts for step in own_steps(text)}


def _engine(rules: RuleSet, documents: Documents) -> "xpath1.XPath1 | Interpreter":
    """Rules that do not say which XPath they are in, as embedded ones cannot, get the first that fits."""

    def objection(expression: Expression) -> str | None:
        return xpath1.objection(expression, rules.namespaces)

    if rules.binding in _FIRST or not (rules.binding or rules.functions or any(map(objection, rules.expressions()))):
        _leave_out(rules, objection)
        _name_fixed_paths(rules)
        return xpath1.XPath1(rules, documents)
    from editorfw.schema.schematron.interpreter import Interpreter

    interpreter = Interpreter(rules, documents)
    _leave_out(rules, interpreter.objection)
    _name_fixed_paths(rules)
    return interpreter


def _name_fixed_paths(rules: RuleSet) -> None:
    for pattern in rules.patterns:
        names: dict[str, str] = {}
        # A variable or a function could lead to another document.
        for rule in (rule for rule in pattern.rules if not re.search(r"\$|\bdoc", rule.context.text)):
            for check in rule.checks:
                check.condition = check.test._replace(text=with_fixed_paths_named(check.test.text, names))
        pattern.lets += [Let(name, pattern.rules[0].context._replace(text=path)) for path, name in names.items()]


def _leave_out(rules: RuleSet, objection: Callable[[Expression], str | None]) -> None:
    """Drops what cannot be run, with a warning. The other rules are of use all the same."""

    def is_sound(*parts: object) -> bool:
        found = [(each, why) for each in parts if isinstance(each, Expression) and (why := objection(each))]
        for each, why in found:
            rules.warnings.append(f'{each.place}: "{" ".join(each.text.split())[:80]}" is not checked: {why}')
        return not found

    rules.lets = [let for let in rules.lets if is_sound(let.value)]
    rules.keys = [key for key in rules.keys if is_sound(key.match, key.use)]
    for pattern in rules.patterns:
        pattern.lets = [let for let in pattern.lets if is_sound(let.value)]
        # Without a rule, later ones would meet the nodes that it keeps from them.
        del pattern.rules[
            next((n for n, r in enumerate(pattern.rules) if not is_sound(r.context)), len(pattern.rules)) :
        ]
        for rule in pattern.rules:
            is_usable = is_sound(*(let.value for let in rule.lets))
            rule.checks[:] = [c for c in rule.checks if is_usable and is_sound(c.test, c.subject, *c.message)]
            rule.lets[:] = rule.lets if is_usable else []
    rules.patterns = [pattern for pattern in rules.patterns if pattern.rules]


def _with_characters(record: Record) -> Element:
    """Its root, or a copy with text in place of references to entities."""
    if not record.has_unread_entities and next(record.root.iter(etree.Entity), None) is None:
        return record.root
    root = deepcopy(record.root)
    for copied, stored in zip(root.iter("*"), record.root.iter("*"), strict=True):
        copied.attrib.update({name: record.value(stored, name) for name in stored.keys()})  # noqa: SIM118
    for entity in root.iter(etree.Entity):
        entity.tail = (record.expand(entity.text or "") or entity.text or "") + (entity.tail or "")
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root
