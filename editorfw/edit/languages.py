"""A further language that forms are written in, which is known by the ending of its files."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from editorfw.app.application import Application
from editorfw.app.settings import FILE
from editorfw.definition.diagnostics import Diagnostics
from editorfw.definition.endpoints import Definition
from editorfw.edit.edit import Edit


class FormLanguage(ABC):
    @abstractmethod
    def form(self, app: Application, name: str, params: Mapping[str, str]) -> Definition:
        """``name`` is a path in the folder. Raises NoSuchEditor, BadSource and DefinitionError."""

    @abstractmethod
    def edit_class(self) -> type[Edit[Any]]: ...

    @abstractmethod
    def check(self, app: Application, file: str, diagnostics: Diagnostics, stubs: dict[str, str]) -> bool:
        """Returns whether the file holds a form. ``stubs`` gets Python for each missing hook."""


def language_of(app: Application, name: str) -> FormLanguage | None:
    """None for editorfw's own. After a ``#``, a name may say which of its file's forms it means."""
    file = name.partition("#")[0]
    language: FormLanguage | None = app.hooks.form_languages.get(file[file.rfind(".") :])
    return language


def files_in_further_languages(app: Application) -> list[str]:
    """Those below another settings file belong to the application there."""
    names = [] if app.opened else app.folder.names("", (*app.hooks.form_languages, FILE))
    others = tuple(name.removesuffix(FILE) for name in names if name.endswith(f"/{FILE}"))
    return [name for name in names if not name.endswith(FILE) and not name.startswith(others)]
