"""The decorators by which applications, and editorfw itself, register targets, resolvers and validators."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import venusian

CATEGORY = "pyramid"

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass
class Hooks:
    targets: dict[str, Callable[..., Any]] = field(default_factory=dict)
    resolvers: dict[str, Callable[..., Any]] = field(default_factory=dict)
    validators: dict[str, Callable[..., Any]] = field(default_factory=dict)


def target(name: str) -> Callable[[Function], Function]:
    """Receives a Submission from ``<target type="servlet" name="NAME"/>`` or ``<target type="NAME"/>``."""
    return _registering("targets", name)


def resolver(scheme: str) -> Callable[[Function], Function]:
    """Turns a whole URI of that scheme into an element or bytes."""
    return _registering("resolvers", scheme)


def validator(name: str) -> Callable[[Function], Function]:
    """A function of the value that says whether it is valid, or a function like a WTForms validator."""
    return _registering("validators", name)


def _registering(kind: str, name: str) -> Callable[[Function], Function]:
    if not isinstance(name, str):
        raise TypeError(f'@{kind[:-1]} needs a name, as in @{kind[:-1]}("name").')

    def decorate(function: Function) -> Function:
        def register(scanner: Any, _name: str, _found: object) -> None:
            key = name.lower() if kind == "resolvers" else name
            scanner.config.add_editorfw_hook(kind, key, function, _info=info.codeinfo)

        info = venusian.attach(function, register, category=CATEGORY)
        return function

    return decorate
