"""Chameleon templates. One in the application's ``templates/`` replaces editorfw's of the same name."""

import threading
from pathlib import Path
from typing import Any

from chameleon import PageTemplateFile
from chameleon.loader import ModuleLoader

from editorfw.render.markup import Html

BUILT_IN = Path(__file__).with_name("templates")


class Templates:
    def __init__(self, own: Path, cache: Path) -> None:
        self._own = own
        # Compiling a template takes longer than serving a form, so the result outlives the process.
        cache.mkdir(parents=True, exist_ok=True)
        self._options: dict[str, Any] = {"loader": ModuleLoader(str(cache)), "trim_attribute_space": True}
        self._loaded: dict[str, PageTemplateFile] = {}
        self._compiling = threading.Lock()

    def render(self, template_name: str, /, **variables: Any) -> Html:
        if (template := self._loaded.get(template_name)) is None:
            with self._compiling:
                own = self._own / f"{template_name}.pt"
                file = own if own.is_file() else BUILT_IN / f"{template_name}.pt"
                template = PageTemplateFile(str(file), **self._options)
                template.cook_check()
                self._loaded[template_name] = template
        return Html(template.render(**variables))
