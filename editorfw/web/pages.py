"""The page around a form or a message."""

from functools import partial
from typing import NamedTuple

from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.session import current_session
from editorfw.app.users import login_kind
from editorfw.definition.diagnostics import DefinitionError
from editorfw.render.markup import Html, escape
from editorfw.web.assets import asset, scripts, stylesheets
from editorfw.web.csrf import post_token

# Definitions place their cells through style attributes. Nothing else is inline.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data:; "
    "font-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; frame-ancestors 'self'"
)
_NO_SNIFFING = "X-Content-Type-Options", "nosniff"
_HEADERS = (
    ("Content-Type", "text/html; charset=utf-8"),
    _NO_SNIFFING,
    ("Referrer-Policy", "same-origin"),
    # Not no-store, which would make Back forget what was typed.
    ("Cache-Control", "private, no-cache"),
)


class Page(NamedTuple):
    """What a host's layout gets. ``title`` is text; the others are safe HTML."""

    title: str
    head: Html
    content: Html
    status: int


def page(request: Request, title: str, content: Html, status: int = 200, head: Html = Html()) -> Response:  # noqa: B008
    app: Application = request.editorfw
    head = Html(assets_html(request) + head)
    layout = app.hooks.layouts.get("page")
    html = layout(request, Page(title, head, content, status)) if layout else None
    if html is not None and not isinstance(html, str):
        raise TypeError(f"A layout returns its page as text, or None for editorfw's own, not {type(html).__name__}.")
    body = _own_layout(request, title, head, content, status) if html is None else html
    # What a host's layout loads is the host's to allow.
    headers = [*_HEADERS, ("Content-Security-Policy", _POLICY)] if html is None else [*_HEADERS]
    return _response(body.encode(errors="replace"), status, headers)


def templated_page(request: Request, template: str, title: str, status: int = 200, **variables: object) -> Response:
    app: Application = request.editorfw
    return page(request, title, app.templates.render(template, w=app.wording(), title=title, **variables), status)


def assets_html(request: Request) -> Html:
    links = [f'<link rel="stylesheet" href="{escape(url)}">' for url in stylesheets(request)]
    return Html(
        "".join([*links, *(f'<script type="module" src="{escape(url)}"></script>' for url in scripts(request))])
    )


def inert(body: bytes, content_type: str) -> Response:
    """Content from a record or another server, which must not run as part of this site."""
    headers = [("Content-Type", content_type), ("Content-Security-Policy", "sandbox"), _NO_SNIFFING]
    return _response(body, 200, headers)


def _response(body: bytes, status: int, headers: list[tuple[str, str]]) -> Response:
    return Response(app_iter=[body], status=status, headerlist=[*headers, ("Content-Length", str(len(body)))])


def _own_layout(request: Request, title: str, head: Html, content: Html, status: int) -> Html:
    app: Application = request.editorfw
    has_login = login_kind(app) == "accounts"
    if app.is_designing:
        design = {"design": request.route_path("editorfw.stamp"), "stamp": app.folder.stamp(*app.hooks.form_languages)}
        head = Html("".join(f'<meta name="editorfw-{n}" content="{escape(v)}">' for n, v in design.items()) + head)
    holes = {"title": title, "head": head, "content": content, "token": partial(post_token, app)}
    # For an application's own page.pt that lists these itself.
    holes |= {"asset": partial(asset, request), "stylesheets": stylesheets(request), "design": {}}
    variables = {
        "w": app.wording(),
        "site": app.settings.title,
        "home": f"{request.script_name}/",
        "icon": asset(request, "icon.svg"),
        "user": current_session().user,
        "login_url": request.route_path("editorfw.login") if has_login else None,
        "logout_url": request.route_path("editorfw.logout") if has_login else None,
    }
    try:
        return app.templates.render_around("page", holes, **variables)
    except DefinitionError:
        if status < 400:
            raise
        return app.templates.render_built_in("page", **holes, **variables)
