"""Where a page's buttons lead: to a target, away without saving, or to a subselect's page and back."""

import json
import posixpath
import re
from contextlib import suppress
from urllib.parse import parse_qsl

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.definition.controls.base import writable
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.endpoints import Target
from editorfw.definition.uris import Refused, scheme_of
from editorfw.edit.posts import Fields, storable
from editorfw.features.xeditor.document.builder import Unbuildable
from editorfw.features.xeditor.document.nodes import Attribute
from editorfw.features.xeditor.document.syntax import NAME
from editorfw.features.xeditor.page.page import Button
from editorfw.features.xeditor.run import Run
from editorfw.form.input.posts import BadPost
from editorfw.web.form.excursions import Excursion
from editorfw.web.links import link, own_url, with_query

SESSION_PARAMETER = "_xed_subselect_session"

NOT_SAVING = ("", "cancel", "subselect", "remove")

_SHOWING = {"layout": "display", "debug": "debug"}
_NAME = rf"(?:{NAME}:)?{NAME}"
_STEP = rf"""{_NAME}(?:\[(?:[1-9][0-9]{{0,2}}|@{_NAME}=(?:'[^']*'|"[^"]*"))\]){{0,9}}"""
_PLAIN_PATH = re.compile(rf"\.|(?:{_STEP}/){{0,20}}(?:{_STEP}|@{_NAME})")
_MAX_RETURNED = 200


def saving_button(run: Run, wanted: str) -> Button | None:
    """By its key, its servlet or its target. Without a wish, the first that saves, as for the Enter key."""
    buttons = [b for b in run.page.buttons if b.target not in NOT_SAVING and not b.is_disabled]
    if not wanted:
        return min(buttons, key=lambda button: button.target in _SHOWING, default=None)
    return next(
        (button for button in buttons if wanted in (button.key, servlet_name(button.href), button.target)), None
    )


def servlet_name(href: str) -> str:
    return href.partition("?")[0].lstrip("/").removeprefix("servlets/")


def target_of(app: Application, button: Button) -> tuple[Target, dict[str, str]]:
    """With the parameters that its ``xed:href`` has. Raises DefinitionError."""
    href, origin = button.href, button.part.origin
    parameters = dict(parse_qsl(href.partition("?")[2]))
    if button.target in _SHOWING:
        return Target(_SHOWING[button.target], {}, origin), parameters
    name = servlet_name(href) if button.target == "servlet" else button.target
    if button.target == "servlet" and is_route(href) and name not in app.hooks.targets:
        return Target("servlet", {"url": href}, origin), parameters
    if fault := fault_of_servlet(app, name):
        raise DefinitionError(Diagnostic("error", fault, origin))
    return Target("servlet", {**parameters, "name": name or "(unnamed)"}, origin), parameters


def is_route(href: str) -> bool:
    return href.startswith("/") and not href.startswith("/servlets/")


def fault_of_servlet(app: Application, name: str) -> str:
    """editorfw's own targets rely on what a definition tells them when it is opened, which a button cannot."""
    handler = app.hooks.targets.get(name)
    if handler is None or not getattr(handler.function, "__module__", "").startswith("editorfw."):
        return ""
    return f'"{name}" is a target for definitions in editorfw\'s own language. Write a servlet with another name.'


def cancel_url(run: Run) -> str:
    site, folder = run.site, posixpath.dirname(run.form.file)
    for part in run.page.cancel_urls:
        if site.can_fill(part.get("url")):
            template, values = site.with_variables(part.get("url"))
            with suppress(Refused):
                return link(site.app.request, template if template[:1] == "{" else _resolved(template, folder), values)
    return link(site.app.request, "/", {})


def leave(run: Run, key: str, fields: Fields) -> Response:
    """Raises BadPost, Rejected and Refused."""
    app, button = run.site.app, _bound_button(run, "subselect", key)
    href = run.evaluator.filled(button.href, button.binding.first, button.scope, run.site.quoted)
    # In MyCoRe, the servlet that takes all posts sends the browser there.
    url = link(app.request, _resolved(href, "servlets"), {})
    token = Excursion.start(app, own_url(app.request), storable(app, fields), key, merges=False).token(app)
    return HTTPSeeOther(with_query(url, [(SESSION_PARAMETER, token)]))


def returned(pairs: list[tuple[str, str]]) -> bytes:
    """What a subselect's page has sent, for the way back. Raises BadPost."""
    if len(pairs) > _MAX_RETURNED:
        raise BadPost(f"a subselect can return at most {_MAX_RETURNED} values")
    for path, _ in pairs:
        if not _PLAIN_PATH.fullmatch(path) or writable(path) != path:
            raise BadPost(f'a subselect returns paths of child and attribute steps, which "{path[:200]}" is not')
    return json.dumps(pairs).encode()


def take_returned(run: Run, key: str, content: bytes) -> None:
    """Raises BadPost."""
    node, builder = _bound_button(run, "subselect", key).binding.first, run.builder
    for path, value in json.loads(content):
        try:
            found = builder.find(path, [node], {}) or [builder.build(path, node, {})]
        except Unbuildable as error:
            raise BadPost(f'the path "{path[:200]}" cannot be built: {error}') from None
        run.document.set(found[0], writable(value), "edited")
    run.forget_page()


def remove(run: Run, key: str) -> None:
    """For a button whose name the form has written itself. Raises BadPost."""
    if isinstance(node := _bound_button(run, "remove", key).binding.nodes[0], Attribute):
        run.document.set(node, "", "edited")
    else:
        run.document.remove(node)
    run.forget_page()


def _bound_button(run: Run, target: str, key: str) -> Button:
    for button in run.taken_page().buttons:
        if (button.target, button.key) == (target, key) and button.binding.nodes and not button.is_disabled:
            return button
    raise BadPost(f'the form has no {target} button "{key[:200]}"')


def _resolved(url: str, folder: str) -> str:
    """A relative address starts in the folder, and cannot climb out of the application."""
    if scheme_of(url) or url.startswith("/"):
        return url
    path, mark, query = url.partition("?")
    joined = posixpath.normpath(posixpath.join("/", folder, path))
    return joined + "/" * (path.endswith("/") and joined != "/") + mark + query
