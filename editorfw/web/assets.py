"""Scripts and stylesheets: the core's, the features', and the application's own."""

import os
import zlib
from functools import cache
from pathlib import Path

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPNotFound
from pyramid.request import Request
from pyramid.response import FileResponse, Response
from pyramid.security import NO_PERMISSION_REQUIRED
from pyramid.static import static_view

from editorfw import plugins, render
from editorfw.app.application import Application
from editorfw.app.session import once_per_request
from editorfw.definition.uris import Refused
from editorfw.web.routes import add_view_route

_WEEK = 7 * 24 * 3600
_CORE = Path(render.__file__).with_name("static")


def includeme(config: Configurator) -> None:
    add_view_route(config, "theme", "/_editorfw/theme.css", _theme_view)
    add_view_route(config, "own_static", "/_editorfw/static/*subpath", _own_view)
    for name, folder in _folders().items():
        route = ".".join(filter(None, ("editorfw.static", name)))
        config.add_route(route, f"/_editorfw/{{version}}/{name and name + '/'}*subpath")
        view = static_view(str(folder), cache_max_age=_WEEK, use_subpath=True)
        config.add_view(view, route_name=route, permission=NO_PERMISSION_REQUIRED)


def asset(request: Request, name: str) -> str:
    """A file of the core's ``static/``, or as ``FEATURE/NAME`` one of a feature's."""
    folders = request.editorfw.service(_asset_folders)
    if (folder := folders.get(prefix := request.environ.get("SCRIPT_NAME"))) is None:
        # A proxy may let clients choose the prefix, so only the latest is kept.
        folders.clear()
        folder = folders[prefix] = request.route_path("editorfw.static", version=_version(), subpath="")
    return f"{folder}{name}"


def _asset_folders(app: Application) -> dict[str | None, str]:
    return {}


@once_per_request
def stylesheets(request: Request) -> list[str]:
    app: Application = request.editorfw
    theme = (
        [request.route_path("editorfw.theme", _query={"v": app.theme.stat().st_mtime_ns})]
        if os.access(app.theme, os.F_OK)
        else []
    )
    return [asset(request, "editorfw.css"), *theme, *_own(request, app.settings.stylesheets)]


def scripts(request: Request) -> list[str]:
    return [asset(request, "editorfw.js"), *_own(request, request.editorfw.settings.scripts)]


def _own(request: Request, names: tuple[str, ...]) -> list[str]:
    if not names:
        return []
    files = {name: request.editorfw.folder.root / "static" / name for name in names}
    return [
        request.route_path("editorfw.own_static", subpath=name, _query={"v": file.stat().st_mtime_ns})
        for name, file in files.items()
        if file.is_file()
    ]


def _theme_view(request: Request) -> Response:
    if not (theme := request.editorfw.theme).is_file():
        raise HTTPNotFound
    return FileResponse(theme, request, cache_max_age=24 * 3600, content_type="text/css")


def _own_view(request: Request) -> Response:
    """A folder that only happens to be called ``static`` is not published: a setting has to name a file in it."""
    app: Application = request.editorfw
    try:
        file = app.folder.path_of("/".join(("static", *request.matchdict["subpath"])))
    except Refused:
        raise HTTPNotFound from None
    is_published = app.settings.scripts or app.settings.stylesheets
    if not (is_published and file.is_relative_to(app.folder.root / "static") and file.is_file()):
        raise HTTPNotFound
    # What a script imports has no version in its address.
    response = FileResponse(file, request, cache_max_age=_WEEK if "v" in request.GET else 0)
    response.headers.update({"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff"})
    return response


@cache
def _folders() -> dict[str, Path]:
    """The core's comes last, as its route matches all."""
    own = {name: folder / "static" for name, folder in plugins.features().items()}
    return {**{name: folder for name, folder in own.items() if folder.is_dir()}, "": _CORE}


@cache
def _version() -> str:
    files = sorted(file for folder in _folders().values() for file in folder.rglob("*") if file.is_file())
    return f"{zlib.crc32(b''.join(file.read_bytes() for file in files)):x}"
