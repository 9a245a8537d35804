"""Rows that are compiled when they are first shown. A form for TEI has 500 kinds of them, and a record uses a few."""

import threading
from collections.abc import Callable
from typing import Any

from editorfw.definition.components.scopes import Scope
from editorfw.definition.tags import Tag

_LARGE = 2000
# What a Form tells of itself, such as whether it has rules or uploads, must not depend on the rows that wait.
_PLAIN = {
    *("components", "headline", "panel", "section", "cell", "choice", "repeater", "label", "hint", "text"),
    *("textfield", "textarea", "list", "item", "checkbox", "condition", "hidden", "default"),
}
_TELLING = {"relevant", "readonly", "required", "calculate", "under", "keep", "load", "xpath", "validator"}
_HARMLESS = {"condition": {"required"}, "section": {"load"}}


def may_wait(components: Tag) -> bool:
    tags = list(components.walk())
    return len(tags) > _LARGE and all(
        tag.name in _PLAIN and _TELLING.intersection(tag.element.keys()) <= _HARMLESS.get(tag.name, set())
        for tag in tags
    )


class DeferredScope(Scope):
    """It has none of a scope's attributes until one is asked for."""

    def __init__(self, build: Callable[[Scope], Scope], lock: threading.RLock) -> None:
        self._build, self._lock = build, lock

    def __getattr__(self, name: str) -> Any:
        with self._lock:
            if "body" not in vars(self):
                # Other requests must not see it half done.
                vars(self).update(vars(self._build(self)))
        return object.__getattribute__(self, name)
