"""Validates a form and hands its result to the target."""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from pyramid.httpexceptions import HTTPException, HTTPSeeOther
from pyramid.response import Response

from editorfw.application import current_application
from editorfw.definition.controls import Problem
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.labels import Label
from editorfw.definition.uris import Refused
from editorfw.form.applying import Result
from editorfw.form.lookup import named_values, plain
from editorfw.form.roles import Roles
from editorfw.form.rules import Rules
from editorfw.form.validating import validate
from editorfw.form.viewing import hide_untouched_problems, turn_to_problems
from editorfw.hooks import Handler
from editorfw.session import current_session
from editorfw.site.destinations import destination_of
from editorfw.site.links import link, posting_url
from editorfw.site.notices import announce
from editorfw.site.pages import current_wording
from editorfw.submission import Clashing, Edit, Rejected, Submission
from editorfw.web import drafts, uploads
from editorfw.web.clashes import choice_of, choices_in
from editorfw.web.receipts import run_once
from editorfw.web.visits import Visit

log = logging.getLogger("editorfw")


def check_target(visit: Visit) -> None:
    """Fails when the form is opened, and not after it has been filled in. Raises Refused."""
    if url := visit.form.target.options.get("url"):
        link(visit.request, url, {"record": "new"} | visit.ticket.params)


def check(visit: Visit, *, with_schema: bool = True) -> Result | None:
    application, visit.is_validated = current_application(), True
    validators, schema = application.hooks.validators, application.schema(visit.form) if with_schema else None
    if application.is_designing:
        validators = _Tolerant(validators)
    return validate(visit.state, visit.blanks, Rules(validators, current_session().language), schema)


def check_touched(visit: Visit) -> None:
    check(visit, with_schema=False)
    hide_untouched_problems(visit.state)


class _Tolerant(dict[str, Callable[..., Any]]):
    """Has a validator that accepts all under any name that nothing registers."""

    def __contains__(self, name: object) -> bool:
        return True

    def __missing__(self, name: str) -> Callable[..., Any]:
        return lambda *values: True


def save(visit: Visit) -> Response | None:
    """None if the form has to be shown again."""
    roles, visit.is_checked = Roles(visit.form), True
    try:
        if destination := destination_of(visit.form.target, visit.ticket.params, visit.ticket.source_name):
            uploads.make_names_distinct(visit.state, destination.digest_of_file)
        has_expired = uploads.drop_expired(visit.state)
        if (result := check(visit)) is None or has_expired:
            visit.status = 422
            turn_to_problems(visit.state)
            return None
        return _run_target(visit, result.data, roles)
    except Clashing as clashing:
        visit.status = 409
        visit.choices = [choice_of(clash, roles, visit.blanks, current_wording()) for clash in clashing.clashes]
    except Rejected as rejection:
        _note(visit, rejection)
    except HTTPException as answer:
        _fail(visit, answer.status_code)
    except (DefinitionError, Refused) as error:
        _fail(visit, 500)
        visit.complain_in_words(str(error))
    except Exception:
        _fail(visit, 500)
    return None


def _run_target(visit: Visit, data: bytes, roles: Roles) -> Response:
    application, form, ticket = current_application(), visit.form, visit.ticket
    handler = _handler(visit)
    for stylesheet in form.stylesheets:
        data = application.transform(data, stylesheet)
    submission = Submission(
        id=ticket.id,
        data=data,
        source=visit.state.record.data if visit.state.record else None,
        files=uploads.uploads_of(visit.state),
        request=visit.request,
        query=_query(ticket.params),
        options=form.target.options,
        cancel_url=visit.cancel_url,
        _edit=Edit(
            ticket.source_name, partial(_base, visit), roles, choices_in(visit.post.fields if visit.post else {})
        ),
        _posted=partial(_posted, visit),
        _values=partial(named_values, visit.state, visit.blanks),
    )
    answer = _call(handler, submission) if handler.repeatable else run_once(partial(_call, handler), submission)
    drafts.discard(ticket, ticket.id)
    uploads.release(submission.files)
    if answer is None:
        announce("saved")
        return HTTPSeeOther(posting_url(visit.request, ticket.id))
    return answer


def _call(handler: Handler, submission: Submission) -> Response | None:
    try:
        answer = handler.function(submission)
    except HTTPException as raised:
        if raised.status_code >= 400:
            raise
        return raised
    if answer is not None and not submission.request.is_response(answer):
        raise TypeError(f"{handler.function.__name__} returned {type(answer).__name__}, not a Response or None.")
    return answer


def _handler(visit: Visit) -> Handler:
    target, registered = visit.form.target, current_application().hooks.targets
    # A servlet's URL leads to a route that an old web root does not have either.
    if (target.handler not in registered or target.handler == "servlet") and current_application().is_designing:
        return registered["debug"]
    if target.handler not in registered:
        message = f'no target "{target.handler}" is registered.{did_you_mean(target.handler, registered)}'
        raise DefinitionError(Diagnostic("error", message, target.origin))
    return registered[target.handler]


def _base(visit: Visit) -> bytes | None:
    ticket, record = visit.ticket, visit.state.record
    if record and ticket.base == ticket.source:
        return record.data
    return current_application().storage.staging.bytes_of(ticket.base) if ticket.base else None


def _query(params: dict[str, str]) -> dict[str, str]:
    passed_on = (value.partition("=") for name, value in params.items() if name.startswith("XSL.target.param."))
    return {name: value for name, _, value in passed_on} | params


def _posted(visit: Visit) -> Iterator[tuple[str, str]]:
    for name, values in visit.post.fields.items() if visit.post else ():
        if not name.startswith("_"):
            yield from ((name, str(value)) for value in values)


def _note(visit: Visit, rejection: Rejected) -> None:
    visit.status = 422
    wanted = plain(rejection.path or "")
    slot = next((slot for slot in visit.state.slots() if slot.field.control.posts and plain(slot.name) == wanted), None)
    if slot:
        slot.row.refuse(slot.field, Problem(Label(fallback=str(rejection.message), is_text=True)))
        turn_to_problems(visit.state)
    else:
        visit.complain_in_words(str(rejection.message))


def _fail(visit: Visit, status: int) -> None:
    log.exception("Saving %s failed.", visit.form.file)
    visit.status = status
    visit.complain("target_failed")
