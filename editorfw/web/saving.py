"""Validates a form and hands its result to the target."""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from pyramid.httpexceptions import HTTPException, HTTPSeeOther
from pyramid.response import Response

from editorfw.application import current_application
from editorfw.definition.controls import Problem
from editorfw.definition.controls.file import Attachment
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.labels import Label
from editorfw.definition.uris import Refused, UriTemplate
from editorfw.form.applying import Result
from editorfw.form.lookup import named_values, plain
from editorfw.form.rules import Rules
from editorfw.form.validating import validate
from editorfw.session import current_session
from editorfw.site.links import link, own_url
from editorfw.site.notices import announce
from editorfw.submission import Rejected, Submission, Upload
from editorfw.web.visits import Visit

log = logging.getLogger("editorfw")


def check_target(visit: Visit) -> None:
    """Fails when the form is opened, and not after it has been filled in. Raises Refused."""
    options, params = visit.form.target.options, visit.ticket.params
    if options.get("url"):
        link(visit.request, options["url"], params)
    if visit.form.target.type == "webapp":
        name = UriTemplate("webapp:" + options["name"].removeprefix("webapp:")).fill(params).uri
        current_application().folder.writing(name.removeprefix("webapp:"))


def check(visit: Visit) -> Result | None:
    visit.is_checked = True
    rules = Rules(current_application().hooks.validators, current_session().language)
    return validate(visit.state, visit.blanks, rules)


def save(visit: Visit) -> Response | None:
    """None if the form has to be shown again."""
    try:
        if (result := check(visit)) is None:
            visit.status = 422
            return None
        return _run_target(visit, result.data)
    except Rejected as rejection:
        _note(visit, rejection)
    except HTTPException as answer:
        if answer.status_code < 400:
            return answer
        _fail(visit, answer.status_code)
    except (DefinitionError, Refused) as error:
        _fail(visit, 500)
        visit.complain_in_words(str(error))
    except Exception:
        _fail(visit, 500)
    return None


def _run_target(visit: Visit, data: bytes) -> Response:
    application, form = current_application(), visit.form
    handler = _handler(visit)
    for stylesheet in form.stylesheets:
        data = application.transform(data, stylesheet)
    submission = Submission(
        data=data,
        source=visit.state.record.data if visit.state.record else None,
        files=list(_uploads(visit)) if form.has_uploads else [],
        request=visit.request,
        query=_query(visit.ticket.params),
        options=form.target.options,
        cancel_url=visit.cancel_url,
        _posted=partial(_posted, visit),
        _values=partial(named_values, visit.state, visit.blanks),
    )
    answer = handler(submission)
    if answer is None:
        announce("saved")
        return HTTPSeeOther(own_url(visit.request))
    if not visit.request.is_response(answer):
        raise TypeError(f'The target "{form.target.handler}" returned {type(answer).__name__}, not a Response or None.')
    return answer


def _handler(visit: Visit) -> Callable[..., Any]:
    target, registered = visit.form.target, current_application().hooks.targets
    if target.handler not in registered:
        message = f'no target "{target.handler}" is registered.{did_you_mean(target.handler, registered)}'
        raise DefinitionError(Diagnostic("error", message, target.origin))
    return registered[target.handler]


def _query(params: dict[str, str]) -> dict[str, str]:
    passed_on = (value.partition("=") for name, value in params.items() if name.startswith("XSL.target.param."))
    return {name: value for name, _, value in passed_on} | params


def _uploads(visit: Visit) -> Iterator[Upload]:
    blobs = current_application().blobs
    for slot in visit.state.slots():
        if isinstance(file := slot.value, Attachment):
            yield Upload(
                slot.name, str(file), file.content_type, file.size, file.digest, partial(blobs.open, file.digest)
            )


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
    else:
        visit.complain_in_words(str(rejection.message))


def _fail(visit: Visit, status: int) -> None:
    log.exception("Saving %s failed.", visit.form.file)
    visit.status = status
    visit.complain("target_failed")
