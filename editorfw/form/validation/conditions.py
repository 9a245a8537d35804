"""Checks one value against a condition. Registered WTForms validators run on one reused field."""

import inspect
import operator
import time
from collections.abc import Callable, Mapping
from functools import cache, cached_property, partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import regex
import wtforms
from lxml import etree
from wtforms.fields.core import UnboundField
from wtforms.validators import StopValidation, ValidationError

from editorfw.definition.conditions.condition import Condition
from editorfw.definition.controls import Problem
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.labels import Label

#: How long all regular expressions of one submission may take together.
PATTERN_SECONDS = 1.0
_WORTH_A_CLOCK = 0.0001

Validators = Mapping[str, Callable[..., Any]]


class OwnMessage(ValidationError):
    """Refuses a value with the key of one of the framework's messages."""


class _Rule(NamedTuple):
    """It fails by returning something false, or by raising as a WTForms validator does."""

    test: Callable[["Rules", Any], object]
    #: None if the validator's own message is to be shown.
    problem: Problem | None


class Rules:
    """Lasts for one submission."""

    def __init__(self, validators: Validators, language: Callable[[], str]) -> None:
        self._validators = validators
        self._language = language
        self._rules: dict[Condition, list[_Rule]] = {}
        self._pattern_seconds = self._clock = 0.0

    def check(self, condition: Condition, text: str) -> Problem | None:
        """For a value that is not empty."""
        if (rules := self._rules.get(condition)) is None:
            if (built_in := _BUILT_IN.get(condition)) is None:
                built_in = _BUILT_IN[condition] = _built_in_rules(condition)
            own = [_as_rule(self._registered(condition))] if condition.validator else []
            rules = self._rules[condition] = built_in + own
        return self._run(condition, rules, text) if rules else None

    def check_with_validator(self, condition: Condition, *values: object) -> Problem | None:
        """Calls the registered validator with an element, or with the two values of a pair."""
        function = self._registered(condition)
        if len(values) == 1:
            return self._run(condition, [_as_rule(function)], values[0])
        return None if function(*values) else Problem(condition.message or "invalid")

    def matches(self, pattern: regex.Pattern[str], text: str) -> object:
        if self._pattern_seconds >= PATTERN_SECONDS:
            raise TimeoutError
        start = time.perf_counter()
        try:
            return pattern.fullmatch(text, timeout=PATTERN_SECONDS - self._pattern_seconds)
        finally:
            # Waiting for other threads must not count. But the thread's own clock is slow to read.
            if (seconds := time.perf_counter() - start) > _WORTH_A_CLOCK:
                earlier, self._clock = self._clock, time.thread_time()
                seconds = min(seconds, self._clock - earlier)
            self._pattern_seconds += seconds

    def call_with_field(self, validator: Callable[[Any, Any], object], value: object) -> bool:
        field = self._form["value"]
        field.data = value
        validator(self._form, field)
        return True

    @cached_property
    def _form(self) -> wtforms.form.BaseForm:
        form = wtforms.form.BaseForm({"value": UnboundField(wtforms.StringField)})
        form["value"]._translations = _translations(self._language())  # type: ignore[attr-defined]
        return form

    def _run(self, condition: Condition, rules: list[_Rule], value: Any) -> Problem | None:
        for test, problem in rules:
            try:
                if test(self, value):
                    continue
                error: Exception | None = None
            except TimeoutError:
                return Problem("too_slow")
            except (ValidationError, StopValidation) as raised:
                if isinstance(error := raised, StopValidation) and not (error.args and error.args[0]):
                    return None
            if condition.message:
                return Problem(condition.message)
            if isinstance(error, OwnMessage):
                return Problem(str(error))
            return problem or Problem(Label(fallback=str(error), is_text=True) if error and str(error) else "invalid")
        return None

    def _registered(self, condition: Condition) -> Callable[..., Any]:
        name = condition.validator
        if name not in self._validators:
            message = f'no validator "{name}" is registered.{did_you_mean(name, self._validators)}'
            raise DefinitionError(Diagnostic("error", message, condition.origin))
        return self._validators[name]


_BUILT_IN: WeakKeyDictionary[Condition, list[_Rule]] = WeakKeyDictionary()


def _built_in_rules(condition: Condition) -> list[_Rule]:
    rules, scale = [], condition.scale
    if shortest := condition.min_length:
        rules.append(_Rule(lambda _, text: len(text) >= shortest, Problem("too_short", {"limit": shortest})))
    if longest := condition.max_length:
        rules.append(_Rule(lambda _, text: len(text) <= longest, Problem("too_long", {"limit": longest})))
    if pattern := condition.pattern:
        rules.append(_Rule(lambda rules, text: rules.matches(pattern, text), Problem("pattern")))
    if scale.type != "string":
        problem = Problem(f"not_{scale.type}", {"example": ", ".join(scale.examples)})
        rules.append(_Rule(_parsed(scale.parse, lambda _: True), problem))
    for side, bound, is_within in (("min", condition.minimum, operator.le), ("max", condition.maximum, operator.ge)):
        if bound:
            problem = Problem(f"{side}_date" if scale.type in ("datetime", "edtf") else side, {"limit": bound.text})
            rules.append(_Rule(_parsed(scale.parse, partial(is_within, bound.value)), problem))
    if xpath := condition.xpath:
        rules.append(_Rule(lambda _, text: xpath(_element_with(text)), Problem("invalid")))
    return rules


def _as_rule(function: Callable[..., Any]) -> _Rule:
    """A WTForms validator needs the form and the field; a plain one needs only the value."""
    parameters = inspect.signature(function).parameters.values()
    needed = [p for p in parameters if p.default is p.empty and p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(needed) == 2:
        return _Rule(lambda rules, value: rules.call_with_field(function, value), None)
    return _Rule(lambda _, value: function(value), None)


def _parsed(parse: Callable[[str], Any], test: Callable[[Any], object]) -> Callable[[Rules, str], object]:
    def parsing(_: Rules, text: str) -> object:
        try:
            value = parse(text)
        except ValueError:
            return False
        return test(value)

    return parsing


def _element_with(text: str) -> etree._Element:
    element = etree.Element("value")
    element.text = text
    return element


@cache
def _translations(language: str) -> object:
    from wtforms.i18n import get_translations

    return get_translations([language.replace("-", "_"), "en"])
