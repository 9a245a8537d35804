"""What a target answers with, which is a response of Pyramid's or None. A repeated submission gets it again."""

import base64
import hashlib
import json
import time
from collections.abc import Callable
from typing import Any

from pyramid.httpexceptions import HTTPException
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.users import is_anonymous
from editorfw.edit.save.submission import Rejected, Submission
from editorfw.edit.snapshots import ContentKept

#: How long a repeated post waits for the first, and when a first that never ended counts as crashed.
WAIT_SECONDS, CRASHED_AFTER_SECONDS = 20, 600
MAX_REMEMBERED_BODY = 2**20

_KIND = "receipt"


def answer_of(function: Callable[[Submission], Any], submission: Submission) -> Response | None:
    try:
        answer = function(submission)
    except HTTPException as raised:
        if raised.status_code >= 400:
            raise
        return raised
    if answer is not None and not submission.request.is_response(answer):
        raise TypeError(f"{function.__name__} returned {type(answer).__name__}, not a Response or None.")
    return answer


def run_once(handler: Callable[[Submission], Response | None], submission: Submission) -> Response | None:
    """A repetition gets the first answer again. A failure does not count."""
    transients, anonymous = submission.app.storage.transients, is_anonymous(submission.app)
    files = [(file.path, file.sha256) for file in submission.files]
    fingerprint = hashlib.sha256(submission.data + json.dumps([files, dict(submission.options)]).encode()).hexdigest()
    if receipt := _claim(submission.app, submission._merge.key, fingerprint, anonymous):
        return _replayed(receipt["answer"])
    try:
        answer = handler(submission)
    except BaseException:
        transients.delete(_KIND, submission._merge.key)
        raise
    content = json.dumps({"fingerprint": fingerprint, "answer": _recorded(answer)}).encode()
    with if_disk_allows("a receipt"):
        if not transients.put(_KIND, submission._merge.key, content, anonymous=anonymous):
            transients.delete(_KIND, submission._merge.key)
    if submission.source_uri:
        submission.app.registry.notify(ContentKept(submission.app, submission.source_uri, _KIND, submission._merge.key))
    return answer


def _claim(app: Application, key: str, fingerprint: str, anonymous: bool) -> dict[str, Any] | None:
    """The receipt of an equal submission, or None once this one may run."""
    storage, deadline = app.storage, time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with storage.database.exclusively(f"receipt {key}", durable=False):
            entry = storage.transients.get(_KIND, key)
            receipt = json.loads(entry.content) if entry and entry.content else None
            if receipt and receipt["fingerprint"] == fingerprint:
                return dict(receipt)
            if receipt or not entry:
                storage.transients.put(_KIND, key, anonymous=anonymous, lifetime=CRASHED_AFTER_SECONDS)
                return None
        time.sleep(0.05)
    raise Rejected(app.wording()("still_saving"))


def _recorded(answer: Response | None) -> list[object] | None:
    if answer is None or not isinstance(answer.app_iter, list) or len(answer.body) > MAX_REMEMBERED_BODY:
        return None
    headers = [(name, value) for name, value in answer.headerlist if name.lower() != "set-cookie"]
    return [answer.status, headers, base64.b64encode(answer.body).decode()]


def _replayed(recorded: Any) -> Response | None:
    if recorded is None:
        return None
    status, headers, body = recorded
    return Response(status=status, headerlist=[tuple(header) for header in headers], body=base64.b64decode(body))
