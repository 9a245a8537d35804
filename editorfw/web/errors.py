"""Pages for what keeps a form from being shown."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import wraps

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPForbidden, HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.permissions import Denied
from editorfw.app.session import current_session
from editorfw.app.storage.disks import disk_fault
from editorfw.app.storage.signatures import Forged
from editorfw.app.users import login_kind
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.uris import NotFound, Refused, Unavailable
from editorfw.document.encoding import decode_plain_text
from editorfw.document.errors import DocumentError
from editorfw.document.record import unix_lines
from editorfw.edit.opener import BadSource
from editorfw.form.input.posts import BadPost
from editorfw.web.links import own_url
from editorfw.web.pages import templated_page
from editorfw.web.routes import View, add_view_route

log = logging.getLogger("editorfw")


class TooLarge(BadPost):
    pass


class Failure(Exception):
    def __init__(self, status: int, kind: str, reason: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(reason)
        self.status = status
        self.kind = kind
        self.diagnostics = diagnostics

    def page(self, request: Request) -> Response:
        is_report, reason = self.kind == "definition", str(self)
        return templated_page(
            request,
            "failure",
            request.editorfw.wording()(f"failure_{self.kind}"),
            self.status,
            message=reason if is_report else f"{reason[:1].upper()}{reason[1:].rstrip('.')}.",
            is_report=is_report,
            excerpts=[(d, _lines_around(request, d)) for d in self.diagnostics]
            if request.editorfw.is_designing
            else [],
            was_post=request.method == "POST" and self.kind != "missing",
        )


@contextmanager
def as_failures(request: Request) -> Iterator[None]:
    """Gives each expected fault its status."""
    try:
        request.GET  # noqa: B018
    except UnicodeDecodeError:
        raise Failure(400, "request", "the address is not in UTF-8") from None
    try:
        yield
    except DefinitionError as error:
        log.error("%s", error)
        raise Failure(500, "definition", str(error), error.diagnostics) from None
    except BadSource as error:
        raise _source_failure(error.name, error.cause) from None
    except Forged:
        raise Failure(403, "request", "the form's token was not issued here. Open the form again") from None
    except BadPost as error:
        raise Failure(413 if isinstance(error, TooLarge) else 400, "request", str(error)) from None
    except Denied as error:
        raise HTTPForbidden(str(error)) from None
    except NotFound as error:
        raise Failure(404, "missing", str(error)) from None
    except Refused as error:
        raise Failure(400, "request", str(error)) from None
    except Exception as error:
        if (fault := disk_fault(error)) is None:
            raise
        log.error("Writing for %s failed: %s", request.path, getattr(error, "orig", error))
        raise Failure(fault.status, "disk", request.editorfw.wording()(fault.message, name=fault.name)) from None


def _source_failure(name: str, cause: Exception) -> Failure:
    if isinstance(cause, DocumentError):
        return Failure(422, "source", f"the record {name} is unreadable: {cause}")
    status = 404 if isinstance(cause, NotFound) else 400 if isinstance(cause, Refused) else 424
    return Failure(status, "source", str(cause) if status != 424 else f"reading {name} failed: {cause}")


def add_page(config: Configurator, name: str, pattern: str, view: View, method: str | None = None) -> None:
    """The route ``editorfw.NAME``, on which each expected fault gets its page."""
    add_view_route(config, name, pattern, _explained(view), method)


def _explained(view: View) -> View:
    @wraps(view)
    def explaining(request: Request) -> Response:
        try:
            with as_failures(request):
                return view(request)
        except Failure as failure:
            return failure.page(request)

    return explaining


def _lines_around(request: Request, diagnostic: Diagnostic) -> list[tuple[int, str]]:
    try:
        text = decode_plain_text(request.editorfw.folder.read(diagnostic.origin.file))
    except Unavailable:
        return []
    lines = enumerate(unix_lines(text).split("\n"), 1)
    return [(number, line[:400]) for number, line in lines if abs(number - diagnostic.origin.line) <= 3]


def not_found_page(request: Request) -> Response:
    return Failure(404, "missing", f"there is no page {request.path}").page(request)


def forbidden_page(request: Request) -> Response:
    if login_kind(request.editorfw) == "accounts" and current_session().user is None:
        back = own_url(request) if request.method == "GET" or "editorfw.post" in request.environ else ""
        return HTTPSeeOther(request.route_path("editorfw.login", _query={"next": back} if back else None))
    return Failure(403, "forbidden", request.exception.detail or "").page(request)
