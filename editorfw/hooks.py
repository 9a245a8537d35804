"""The decorators by which applications, and editorfw itself, register targets, resolvers and validators."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import venusian

CATEGORY = "pyramid"

Function = TypeVar("Function", bound=Callable[..., Any])


class Handler(NamedTuple):
    function: Callable[..., Any]
    repeatable: bool


@dataclass
class Hooks:
    targets: dict[str, Handler] = field(default_factory=dict)
    resolvers: dict[str, Callable[..., Any]] = field(default_factory=dict)
    validators: dict[str, Callable[..., Any]] = field(default_factory=dict)


def target(name: str, *, repeatable: bool = False) -> Callable[[Function], Function]:
    """Receives a Submission from ``<target type="servlet" name="NAME"/>`` or ``<target type="NAME"/>``.

    Unless it is ``repeatable``, the same submission reaches it only once.
    """
    return _registering("targets", name, lambda function: Handler(function, repeatable))


def resolver(scheme: str) -> Callable[[Function], Function]:
    """Turns a whole URI of that scheme into an element or bytes."""
    return _registering("resolvers", scheme)


def validator(name: str) -> Callable[[Function], Function]:
    """A function of the value that says whether it is valid, or a function like a WTForms validator."""
    return _registering("validators", name)


def _registering(
    kind: str, name: str, entry: Callable[[Any], object] = lambda function: function
) -> Callable[[Function], Function]:
    if not isinstance(name, str):
        raise TypeError(f'@{kind[:-1]} needs a name, as in @{kind[:-1]}("name").')

    def decorate(function: Function) -> Function:
        def register(scanner: Any, _name: str, _found: object) -> None:
            key = name.lower() if kind == "resolvers" else name
            scanner.config.add_editorfw_hook(kind, key, entry(function), _info=info.codeinfo)

        info = venusian.attach(function, register, category=CATEGORY)
        return function

    return decorate
