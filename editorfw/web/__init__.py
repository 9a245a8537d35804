"""editorfw in Pyramid: as an application of its own, or included in a host."""

from os import PathLike
from pathlib import Path

from pyramid.config import Configurator
from pyramid.router import Router
from pyramid.security import NO_PERMISSION_REQUIRED
from pyramid.static import static_view
from pyramid.tweens import EXCVIEW

from editorfw.application import REGISTRY_KEY, Application
from editorfw.site.pages import STATIC
from editorfw.web import editing, failures, start, subselects
from editorfw.web.registration import register_hooks

PERMISSION = "editorfw.edit"

_PREFIX = "editorfw."


def includeme(config: Configurator) -> None:
    """The host's settings that begin with ``editorfw.`` are editorfw's; ``editorfw.folder`` names its folder."""
    given = {
        name.removeprefix(_PREFIX): value for name, value in config.get_settings().items() if name.startswith(_PREFIX)
    }
    application = config.registry[REGISTRY_KEY] = Application(Path(given.pop("folder", ".")), given)
    config.add_tween("editorfw.web.sessions.session_tween", over=EXCVIEW)
    config.add_request_method(editing.embed, "editor")
    config.add_route("editorfw.static", "/_editorfw/*subpath")
    assets = static_view(str(STATIC), cache_max_age=3600, use_subpath=True)
    config.add_view(assets, route_name="editorfw.static", permission=NO_PERMISSION_REQUIRED)
    # Forms carry a token of their own, which works without the host's.
    for name, pattern, view in (
        ("edit", "/edit/{name:.+}", editing.edit_page),
        ("return", "/servlets/XMLEditor", subselects.return_page),
    ):
        config.add_route(_PREFIX + name, pattern)
        config.add_view(failures.explained(view), route_name=_PREFIX + name, permission=PERMISSION, require_csrf=False)
    register_hooks(config, application)


def create_app(folder: str | PathLike[str], **settings: object) -> Router:
    """The WSGI application for an application folder."""
    given = {_PREFIX + name: value for name, value in {**settings, "folder": folder}.items()}
    with Configurator(settings=given) as config:
        config.include(includeme)
        config.include(_standalone_pages)
    return config.make_wsgi_app()


def _standalone_pages(config: Configurator) -> None:
    config.add_route("editorfw.start", "/")
    config.add_view(failures.explained(start.start_page), route_name="editorfw.start", permission=PERMISSION)
    config.add_notfound_view(failures.not_found_page)
