"""Every fault as ``application/problem+json`` (RFC 9457)."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus

from pyramid.httpexceptions import HTTPForbidden
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.session import current_session
from editorfw.app.users import login_kind
from editorfw.document.errors import DocumentError
from editorfw.edit.save.submission import Clashing, Rejected
from editorfw.features.review.service import NoSuchStep
from editorfw.features.store.service import Outdated
from editorfw.web.errors import Failure, as_failures


class Problem(Exception):
    def __init__(self, status: int, detail: str, headers: Mapping[str, str] | None = None, **more: object) -> None:
        super().__init__(detail)
        self.status, self._headers, self._more = status, dict(headers or {}), more

    def response(self) -> Response:
        detail = f"{str(self)[:1].upper()}{str(self)[1:].rstrip('.')}."
        body = {"title": HTTPStatus(self.status).phrase, "status": self.status, "detail": detail, **self._more}
        response = Response(json.dumps(body).encode(), self.status, content_type="application/problem+json")
        response.headers.update({**self._headers, **({"WWW-Authenticate": "Bearer"} if self.status == 401 else {})})
        return response


@contextmanager
def as_problems(request: Request) -> Iterator[None]:
    try:
        with as_failures(request):
            yield
    except Failure as failure:
        raise Problem(failure.status, str(failure)) from None
    except HTTPForbidden as error:
        could_be_known = login_kind(request.editorfw) == "accounts" and current_session().user is None
        raise Problem(401 if could_be_known else 403, error.detail) from None
    except Clashing as error:
        clashes = [{"place": each.name, "yours": each.mine, "stored": each.theirs} for each in error.choices]
        raise Problem(409, "someone has changed the same values meanwhile", clashes=clashes) from None
    except Outdated as error:
        raise Problem(412, str(error)) from None
    except NoSuchStep as error:
        raise Problem(409, str(error)) from None
    except Rejected as error:
        raise Problem(422, str(error)) from None
    except DocumentError as error:
        found = [{"place": f"line {error.line or 1}", "message": error.reason}]
        raise Problem(422, f"the record cannot be read: {error}", problems=found) from None
