"""The ``.properties`` files of an application and of editorfw itself."""

import logging
import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import javaproperties

from editorfw.document.encoding import decode_plain_text
from editorfw.render.wording import Wording

_PACKAGE = Path(__file__).parent.parent
#: An application's message with this prefix replaces one of the framework's.
OWN_PREFIX = "editorfw."

_FILE = re.compile(r"messages(?:_(\w+))?\.properties")
_MAX_LANGUAGES = 32

Messages = dict[str, str]

log = logging.getLogger("editorfw")


class Languages:
    """All messages, as they were at one moment."""

    def __init__(self, files: list[tuple[str, str]], default_language: str) -> None:
        self.default = default_language
        #: The file and what is wrong with it.
        self.faults: list[tuple[str, str]] = []
        self._by_language: dict[str, Messages] = {}
        self.of_application = frozenset(language for language, _ in files if language)
        for language, name in files:
            try:
                self._by_language.setdefault(language, {}).update(_load(Path(name)))
            except (OSError, ValueError) as error:
                log.warning("%s cannot be read: %s", name, error)
                self.faults.append((name, str(error)))
        self.all = frozenset((*self._by_language, *_own_files())) - {""} | {default_language}
        self._wordings: dict[str, Wording] = {}

    def wording(self, language: str) -> Wording:
        if (wording := self._wordings.get(language)) is None:
            messages: Messages = {}
            for layer in ("en", "", self.default.partition("-")[0], self.default, language.partition("-")[0], language):
                messages |= own_messages(layer) if layer in _own_files() else {}
                messages |= self._by_language.get(layer, {})
            if len(self._wordings) >= _MAX_LANGUAGES:
                self._wordings = {}
            wording = self._wordings[language] = Wording(language, self.default, messages, OWN_PREFIX)
        return wording

    @property
    def keys(self) -> set[str]:
        return {key for messages in (*self._by_language.values(), *map(own_messages, _own_files())) for key in messages}


class Catalogue:
    def __init__(self, folder: Path, default_language: str) -> None:
        self._folder = str(folder)
        self._default_language = default_language
        self._loaded: tuple[object, Languages] | None = None

    def current(self) -> Languages:
        """Reads the files again if one has changed."""
        found = sorted(self._files()) if os.access(self._folder, os.F_OK) else []
        loaded = self._loaded
        if loaded is None or loaded[0] != found:
            loaded = self._loaded = found, Languages([entry[:2] for entry in found], self._default_language)
        return loaded[1]

    def _files(self) -> Iterator[tuple[str, str, int, int]]:
        for folder, _, names in os.walk(self._folder):
            for name in names:
                if (found := _FILE.fullmatch(name)) and os.path.isfile(file := os.path.join(folder, name)):
                    status = os.stat(file)
                    yield (found[1] or "").lower().replace("_", "-"), file, status.st_mtime_ns, status.st_size


@cache
def own_messages(language: str) -> Messages:
    return {OWN_PREFIX + key: text for file in _own_files().get(language, ()) for key, text in _load(file).items()}


@cache
def _own_files() -> dict[str, list[Path]]:
    """By language. A folder of the core and a feature can have a ``translations/``."""
    by_language: dict[str, list[Path]] = {}
    for file in sorted(
        file for place in ("*", "features/*") for file in _PACKAGE.glob(f"{place}/translations/*.properties")
    ):
        by_language.setdefault(file.stem, []).append(file)
    return by_language


def _load(file: Path) -> Messages:
    return dict(javaproperties.loads(decode_plain_text(file.read_bytes())))
