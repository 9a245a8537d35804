"""Chameleon templates. One in the application's ``templates/`` replaces editorfw's of the same name."""

import hashlib
import re
import threading
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from chameleon import PageTemplate, PageTemplateFile
from chameleon.exc import RenderError, TemplateError
from chameleon.loader import MemoryLoader, ModuleLoader

from editorfw.definition.diagnostics import DefinitionError, Diagnostic, Origin
from editorfw.document.garbage_collector import building_much
from editorfw.plugins import features
from editorfw.render.markup import Html, escape
from editorfw.render.moulds import Mould, hole

BUILT_IN = Path(__file__).with_name("templates")
CONTROLS = "controls/"

_MAX_MOULDS = 64


class _Template(PageTemplateFile):
    def digest(self, body: str, names: Collection[str]) -> str:
        """Chameleon's own reads the version of every installed package, which takes longer than the first form."""
        key = [_chameleon_version(), body, *names]
        return hashlib.sha256(repr(key).encode()).hexdigest()[:32]


@cache
def _chameleon_version() -> str:
    return version("Chameleon")


class _Hole(Html):
    __slots__ = ()

    def __call__(self) -> Html:
        return self


def _printed(value: Any) -> Html:
    return Html("" if value is None else value.__html__() if hasattr(value, "__html__") else escape(value))


class Templates:
    def __init__(self, own: Path, compiled: Path) -> None:
        self._own = own
        # Compiling a template takes longer than serving a form, so the result outlives the process.
        with suppress(OSError):
            compiled.mkdir(parents=True, exist_ok=True)
        self._options: dict[str, Any] = {"loader": ModuleLoader(str(compiled)), "trim_attribute_space": True}
        self._loaded: dict[str, PageTemplate] = {}
        self._moulds: dict[Hashable, Mould] = {}
        self._compiling = threading.Lock()

    def render(self, template_name: str, /, **variables: Any) -> Html:
        """Raises DefinitionError for a fault in one of the application's."""
        try:
            return Html(self.compiled(template_name).render(**variables))
        except (TemplateError, RenderError) as error:
            if "<" in template_name or not (self._own / f"{template_name}.pt").is_file():
                raise
            raise DefinitionError(_diagnostic(f"{template_name}.pt", error)) from error

    def render_built_in(self, template_name: str, /, **variables: Any) -> Html:
        """For telling that the application's own is broken."""
        return Html(PageTemplateFile(str(BUILT_IN / f"{template_name}.pt")).render(**variables))

    def render_around(self, template_name: str, holes: Mapping[str, Any], /, **variables: Hashable) -> Html:
        """As ``render``, for what every page needs. It is rendered once for equal variables.

        A built-in template only prints its ``holes``, or what they return. One of the application's may do anything.
        """
        if (known := self._moulds.get(key := (template_name, *variables.values()))) is None:
            if (self._own / f"{template_name}.pt").is_file():
                return self.render(template_name, **holes, **variables)
            if len(self._moulds) >= _MAX_MOULDS:
                self._moulds = {}
            marks = {name: _Hole(hole(number)) for number, name in enumerate(holes)}
            known = self._moulds[key] = Mould(self.render(template_name, **marks, **variables))
        values = [*holes.values()]
        for number in known.holes:
            if type(value := values[number]) is not Html:
                values[number] = _printed(value() if callable(value) else value)
        return Html(known.fill(values))

    def compiled(self, template_name: str) -> PageTemplate:
        if (template := self._loaded.get(template_name)) is None:
            with self._compiling, building_much():
                try:
                    template = self._compile(template_name, self._options)
                except OSError:
                    # A full disk must not take away the page that tells of it.
                    template = self._compile(template_name, {**self._options, "loader": MemoryLoader()})
                self._loaded[template_name] = template
        return template

    def _compile(self, name: str, options: dict[str, Any]) -> PageTemplate:
        file = None if "<" in name else _file(self._own, name)
        if name.startswith(CONTROLS) and not (file and file.is_file()):
            return PageTemplate(control_source(self._own, name.removeprefix(CONTROLS)), trim_attribute_space=True)
        template = _Template(str(file), **options)
        template.cook_check()
        return template


def template_faults(own: Path) -> Iterator[Diagnostic]:
    """What keeps an application's templates from compiling. A misspelt variable only shows on a page."""
    for file in sorted(own.rglob("*.pt")):
        try:
            PageTemplateFile(str(file)).cook_check()
        except TemplateError as error:
            yield _diagnostic(file.relative_to(own).as_posix(), error)


def _diagnostic(name: str, error: Exception) -> Diagnostic:
    reason = str(error).partition("\n")[0].strip().rstrip(".")
    reason = f'there is no variable "{reason}"' if isinstance(error, NameError) else reason
    reason += f': "{error.token}"' if isinstance(error, TemplateError) else ""
    line = re.search(r"Location: +\(line (\d+)", str(error))
    return Diagnostic("error", f"{reason}.", Origin(f"templates/{name}", int(line[1]) if line else 1))


def control_source(own: Path, template: str) -> str:
    """Raises DefinitionError."""
    if "<" in template:
        return template
    name = CONTROLS + template.removesuffix(".pt")
    if not (file := _file(own, name)).is_file():
        message = "this file is missing. Write the control's HTML there, or into the template of its class."
        raise DefinitionError(Diagnostic("error", message, Origin(f"templates/{name}.pt", 1)))
    return file.read_text(encoding="utf-8-sig")


def _file(own: Path, name: str) -> Path:
    folders = (own, BUILT_IN, *(folder / "templates" for folder in features().values()))
    return next((file for folder in folders if (file := folder / f"{name}.pt").is_file()), BUILT_IN / f"{name}.pt")
