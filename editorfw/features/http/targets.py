"""``url``, and ``servlet`` with a URL: sends the input on to a route of this application or to another server."""

from contextlib import ExitStack
from typing import Any
from urllib.parse import quote, urlsplit

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.http_client import fetch
from editorfw.definition.uris import Unavailable
from editorfw.document.encoding import Text
from editorfw.edit.save.submission import Submission
from editorfw.features.http.subrequests import invoke, subrequest
from editorfw.hooks import target
from editorfw.web.links import link, with_query
from editorfw.web.pages import inert


@target("servlet")
def servlet(submission: Submission) -> Response | None:
    """Only reached without a ``name``. MyCoRe's servlets lie at /servlets/NAME."""
    path = urlsplit(submission.options["url"]).path.lstrip("/")
    name = path.removeprefix("servlets/")
    handler = submission.app.hooks.targets.get(name) if name != path else None
    return handler.function(submission) if handler else send_on(submission)


@target("url")
def send_on(submission: Submission) -> Response | None:
    url = link(submission.request, submission.options["url"], submission.query)
    as_pairs = submission.options.get("format") == "name=value"
    if submission.options.get("method") == "get":
        pairs = submission.values if as_pairs else [("xml", Text(submission.data).characters)]
        return HTTPSeeOther(with_query(url, pairs))
    with ExitStack() as stack:
        body = _body(submission, as_pairs, stack)
        return _to_route(submission, url, body) if not urlsplit(url).netloc else _to_server(submission.app, url, body)


def _body(submission: Submission, as_pairs: bool, stack: ExitStack) -> dict[str, Any]:
    files = [(f.path, (f.filename, stack.enter_context(f.open()), f.content_type)) for f in submission.files]
    if as_pairs:
        uploaded, fields = {file.path for file in submission.files}, dict[str, list[str]]()
        for name, value in submission.values:
            if name not in uploaded:
                fields.setdefault(name, []).append(value)
        return {"data": fields, "files": files}
    if files:
        return {"files": [("xml", ("document.xml", submission.data, "application/xml")), *files]}
    return {"content": submission.data, "headers": {"Content-Type": "application/xml"}}


def _to_route(submission: Submission, url: str, body: dict[str, Any]) -> Response:
    import httpx

    request = submission.request
    encoded = httpx.Request("POST", request.host_url, **body)
    inner = subrequest(request, url.removeprefix(quote(request.script_name)))
    inner.method, inner.submission = "POST", submission
    file = inner.make_tempfile()
    file.writelines(encoded.stream)
    inner.body_file, inner.content_length, inner.is_body_seekable = file, file.tell(), True
    file.seek(0)
    inner.headers["Content-Type"] = encoded.headers.get("Content-Type", "application/x-www-form-urlencoded")
    # The form's own token has been checked, and a host's may be asked for again.
    if token := submission.params.get("csrf_token"):
        inner.headers.update({"X-CSRF-Token": token, "Origin": request.host_url})
    with file:
        response = invoke(request, inner)
    if response.status_code >= 400:
        raise Unavailable(f"{inner.path} answered {response.status}")
    return response


def _to_server(app: Application, url: str, body: dict[str, Any]) -> Response | None:
    answer = fetch(app, "POST", url, **body)
    if answer.location:
        return HTTPSeeOther(answer.location)
    if answer.status >= 300:
        raise Unavailable(f"{urlsplit(url).netloc} answered {answer.status}")
    return inert(answer.body, answer.headers.get("Content-Type", "text/plain")) if answer.body else None
