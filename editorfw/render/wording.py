"""Labels and the framework's own words, in one language."""

import json
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from editorfw.definition import glossary
from editorfw.definition.labels import Label
from editorfw.render.markup import Html, as_text, escape, formatted

if TYPE_CHECKING:
    from babel import Locale

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Wording:
    def __init__(self, language: str, default_language: str, messages: Mapping[str, str], own_prefix: str) -> None:
        self.language = language
        self._default_language = default_language
        self._messages = messages
        self._own_prefix = own_prefix

    def __call__(self, key: str, /, **details: object) -> str:
        """One of the framework's own messages, as text."""
        message = self._messages[self._own_prefix + key]
        return _PLACEHOLDER.sub(lambda found: str(details.get(found[1], found[0])), message) if details else message

    def of_application(self, key: str) -> str | None:
        """A message of the application's files, as it stands there."""
        return self._messages.get(key)

    def html(self, label: Label | None) -> Html:
        if label is None:
            return Html()
        words = label.choose(self.language, self._default_language, self._message)
        return Html(escape(words)) if label.is_text else formatted(words)

    def _message(self, key: str) -> str:
        return glossary.message(key, self.language, self._messages)

    def term(self, key: str) -> str | None:
        """Such as the name of a field for "marc.245"."""
        return glossary.term(glossary.PREFIX + key, self.language, self._messages)

    def text(self, label: Label | None) -> str:
        return as_text(self.html(label)) if label else ""

    def name(self, label: Label | None) -> str:
        """A label without the colon and the marks for required fields that classic forms add."""
        return self.text(label).replace("(*)", "").strip(" :*")

    def size(self, size: int) -> str:
        for unit, factor in (("GB", 2**30), ("MB", 2**20), ("KB", 2**10)):
            if size >= factor:
                return f"{size / factor:.1f}".removesuffix(".0").replace(".", self("decimal_point")) + f" {unit}"
        return self("bytes", count=size)

    def time(self, seconds: float) -> Html:
        """In UTC. A script turns it into the reader's own time."""
        moment = datetime.fromtimestamp(seconds, UTC)
        return Html(f'<time datetime="{moment:%Y-%m-%dT%H:%M:%SZ}">{moment:%Y-%m-%d %H:%M} UTC</time>')

    @cached_property
    def for_script(self) -> str:
        prefix = f"{self._own_prefix}script."
        return json.dumps(
            {key.removeprefix(prefix): text for key, text in self._messages.items() if key.startswith(prefix)}
        )

    @cached_property
    def direction(self) -> str:
        # Loading Babel would delay the first page.
        locale = None if self.language in ("en", "de", "fr") else locale_of(self.language)
        return locale.text_direction if locale else "ltr"


@lru_cache(maxsize=256)
def locale_of(language: str) -> "Locale | None":
    from babel import Locale, UnknownLocaleError

    for candidate in (language, language.partition("-")[0]):
        try:
            return Locale.parse(candidate, sep="-")
        except (UnknownLocaleError, ValueError):
            continue
    return None


def language_name(language: str) -> str:
    """What a language calls itself."""
    locale = locale_of(language)
    name = (locale.get_display_name() if locale else None) or language
    return name[:1].upper() + name[1:]
