"""Gives a pressed button to the edit, keeps the draft, and finds the status for what comes of it."""

import logging
from typing import Any

from pyramid.httpexceptions import HTTPException, HTTPInsufficientStorage, HTTPNoContent, HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import announce_unless_said
from editorfw.app.storage.disks import disk_fault
from editorfw.definition.components.lookups import WORDS
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.uris import NotFound, Refused
from editorfw.edit import drafts
from editorfw.edit.edit import Edit, Removed
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.posts import UNDO, Post, grouped
from editorfw.edit.save.submission import Clashing, Incompatible, Rejected
from editorfw.edit.tickets import FIELD
from editorfw.form.input.posts import BadPost
from editorfw.form.view import LEFT, TOUCHED
from editorfw.render.canvas import Complaint
from editorfw.render.markup import Html, escape
from editorfw.web.links import own_url, posting_url

#: After these, a removed row can still be put back.
_KEEPING_REMOVAL = ("undo", "refresh", "check", "view", "show", "lang", "discard", "back")

#: The answer to these may be no page, and so no new token.
_WITHOUT_PAGE = ("draft", "ping", "check", "hits")

log = logging.getLogger("editorfw")


def press(request: Request, edit: Edit[Any], post: Post, status: int) -> Response | int:
    """An answer, or the status with which the form is to be shown. Unless ``status`` is 200, nothing is done."""
    action = post.first("_do") or _meant_by_enter(edit, post)
    verb = action.partition(":")[0]
    if status == 200 and verb not in _WITHOUT_PAGE and not _takes_further_input(edit, post):
        return 422
    if verb == "save":
        answer = 409 if edit.leftovers else _save(request, edit) if status == 200 else status
        if isinstance(answer, int):
            _keep_draft(edit, post)
        return answer
    edit.check_action(action)
    if verb != "hits":
        is_kept = _keep_draft(edit, post)
        if verb in ("draft", "ping"):
            return HTTPNoContent() if is_kept else HTTPInsufficientStorage()
    if verb in _KEEPING_REMOVAL and (token := post.first(UNDO)):
        edit.removed = Removed(token, edit.snapshots.unseal(token)[0])
    if status != 200:
        return status
    if verb == "check" and _has_nothing_to_say(edit):
        return HTTPNoContent()
    try:
        return 200 if verb == "check" else _act(edit, action)
    except BadPost:
        # A page from an earlier definition may name a part that is no more.
        if post.ticket.fingerprint == edit.form.fingerprint:
            raise
        return 200
    except Exception as error:
        if (fault := disk_fault(error)) is None:
            raise
        edit.complain(fault.message, name=fault.name)
        return fault.status


def _takes_further_input(edit: Edit[Any], post: Post) -> bool:
    try:
        edit.take_further(post.fields)
    except Rejected as refusal:
        edit.outcome = refusal
        _keep_draft(edit, post)
        return False
    return True


def _act(edit: Edit[Any], action: str) -> Response | int:
    before = edit.ticket.past
    try:
        edit.outcome = edit.do(action)
    except Rejected as refusal:
        edit.outcome = refusal
        return 422
    if edit.ticket.past != before and not edit.leftovers:
        _keep_draft(edit)
    return edit.outcome if isinstance(edit.outcome, Response) else 200


def _meant_by_enter(edit: Edit[Any], post: Post) -> str:
    """Without a script, a post does not say where Enter was pressed. Words to look for are the best sign."""
    asked = (name for name in post.fields if name.startswith(WORDS) and post.first(name).strip())
    is_finding = post.first("_find").strip() and "find" in edit.app.hooks.actions
    otherwise = "find" if is_finding else post.first("_enter") or "save"
    return next((f"find:{name.removeprefix(WORDS)}" for name in asked), otherwise)


def _keep_draft(edit: Edit[Any], post: Post | None = None) -> bool:
    """A post stands for the edit only until a step has changed that."""
    if post is None or post.ticket.checkpoint != edit.ticket.checkpoint:
        post = Post.of(edit.app, grouped([(FIELD, edit.ticket.token(edit.app)), *edit.carried()]))
    if edit.leftovers or edit.is_changed or any(name in post.fields for name in edit.app.hooks.fields):
        return drafts.keep(edit.app, post, preview=edit.first_change())
    drafts.discard(edit.app, post.ticket, post.ticket.id)
    return True


def _has_nothing_to_say(edit: Edit[Any]) -> bool:
    """Most fields are left without a problem, which needs no page."""
    if not isinstance(edit, FormEdit) or edit.is_live or edit.is_checked or edit.leftovers:
        return False
    if TOUCHED in edit.fields or LEFT not in edit.fields:
        return False
    edit.check_touched()
    return not edit.noted_problems()


def _save(request: Request, edit: Edit[Any]) -> Response | int:
    try:
        if (answer := edit.save()) is not None:
            return answer
    except Clashing:
        return 409
    except Incompatible:
        link = f'<a href="{escape(own_url(request))}" target="_blank">{escape(edit.app.wording()("merge_see"))}</a>'
        edit.complaints.append(Complaint(Html(link)))
        return 409
    except Rejected:
        return 422
    except Exception as error:
        return _fail(edit, error)
    announce_unless_said("saved")
    return HTTPSeeOther(posting_url(request, edit.ticket.id))


def _fail(edit: Edit[Any], error: Exception) -> int:
    log.exception("Saving %s failed.", edit.form.file)
    if not edit.is_partly_done:
        edit.complain("target_failed")
    if isinstance(error, HTTPException):
        return int(error.status_code)
    if isinstance(error, DefinitionError | Refused | NotFound):
        edit.complain_in_words(str(error))
    elif fault := disk_fault(error):
        edit.complain(fault.message, name=fault.name)
        return fault.status
    return 500
