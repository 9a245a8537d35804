"""The three ways to get an application: for a script, as a WSGI application, and inside a Pyramid host."""

import inspect
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from pyramid.config import Configurator
from pyramid.router import Router

from editorfw import plugins
from editorfw.app.application import REGISTRY_KEY, Application
from editorfw.definition.diagnostics import did_you_mean
from editorfw.edit.edit import Edit
from editorfw.edit.opener import open_for_script
from editorfw.hooks import scan
from editorfw.web import configuration

_PREFIX = "editorfw."
_CORE_HOOKS = (
    "definition.controls",
    "app.controls",
    "app.resolvers",
    "edit.actions",
    "web.targets",
    "web.form.subselects",
)


class App(Application):
    """An application as scripts, commands and handlers get it."""

    def edit(self, name: str, /, **params: object) -> Edit[Any]:
        """What ``/edit/NAME?PARAMS`` opens."""
        return open_for_script(self, name, {key: str(value) for key, value in params.items()})


def open_app(folder: str | PathLike[str], **settings: object) -> App:
    """An application folder, without a server."""
    app: App = create_app(folder, **settings).registry[REGISTRY_KEY]
    return app


def create_app(folder: str | PathLike[str], **settings: object) -> Router:
    """The WSGI application for an application folder."""
    given = {_PREFIX + name: value for name, value in {**settings, "folder": folder}.items()}
    with Configurator(settings=given) as config:
        config.include(_standalone)
    return config.make_wsgi_app()


def includeme(config: Configurator) -> None:
    """The host's settings that begin with ``editorfw.`` are editorfw's; ``editorfw.folder`` names its folder."""
    _set_up(config, is_standalone=False)


def _standalone(config: Configurator) -> None:
    _set_up(config, is_standalone=True)


def _set_up(config: Configurator, *, is_standalone: bool) -> None:
    settings = config.get_settings()
    given = {name.removeprefix(_PREFIX): value for name, value in settings.items() if name.startswith(_PREFIX)}
    app = App(Path(given.pop("folder", ".")), given, config.registry, is_standalone=is_standalone)
    app.hooks.controls = app.surroundings.controls
    config.registry[REGISTRY_KEY] = app
    config.add_directive("add_editorfw_hook", _add_hook)
    # In Pyramid, what an include registers gives way to what its includer does.
    config.include(_installed)
    if package := plugins.servlets(app.folder.root):
        _register(config, package)


def _installed(config: Configurator) -> None:
    config.include(_built_in)
    for package in plugins.installed():
        _register(config, package)


def _built_in(config: Configurator) -> None:
    config.include(configuration)
    core = (import_module(f"editorfw.{name}") for name in _CORE_HOOKS)
    for package in (*core, *plugins.feature_modules("hooks"), *plugins.feature_modules("views")):
        scan(config, *(modules := plugins.modules_in(package)))
        _include(config, modules)


def _register(config: Configurator, package: ModuleType) -> None:
    config.scan(package)
    _include(config, plugins.modules_in(package))


def _include(config: Configurator, modules: list[ModuleType]) -> None:
    for module in modules:
        if getattr(include := vars(module).get("includeme"), "__module__", None) == module.__name__:
            config.include(include)


def _add_hook(config: Configurator, kind: str, name: str, entry: Any) -> None:
    app = config.registry[REGISTRY_KEY]
    if kind not in (kinds := vars(app.hooks)):
        raise ValueError(f'There is no kind of hook "{kind}".{did_you_mean(kind, kinds)}')
    if kind == "resolvers" and _asks_for_app(entry):
        entry = partial(entry, app=app)
    config.action((f"editorfw {kind[:-1]}", name), kinds[kind].__setitem__, (name, entry))


def _asks_for_app(function: Any) -> bool:
    others = list(inspect.signature(function).parameters.values())[1:]
    return any(other.name == "app" and other.default is other.empty for other in others)
