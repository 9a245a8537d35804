"""Hands a result to a form's targets, one after the other."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from editorfw.app.application import Application
from editorfw.app.notices import take_notice
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, did_you_mean
from editorfw.definition.endpoints import Target
from editorfw.edit import drafts
from editorfw.edit.save import uploads
from editorfw.edit.save.answers import answer_of, run_once
from editorfw.edit.save.clashes import choices_in
from editorfw.edit.save.merge import Merge
from editorfw.edit.save.submission import Submission, Upload
from editorfw.hooks import Handler

if TYPE_CHECKING:
    from editorfw.edit.edit import Edit


def hand_over(edit: "Edit[Any]", data: bytes, files: list[Upload]) -> Any:
    """The answer is that of the last target that gives one. Raises what a target raises."""
    answer, edit.results = None, {}
    handlers = [_handler(edit.app, target) for target in edit.form.targets]
    for n, (target, handler) in enumerate(zip(edit.form.targets, handlers, strict=True)):
        key, source_name, choices = f"{edit.ticket.id}/{n}", edit.ticket.source_name, choices_in(edit.fields)
        merge = Merge(edit.app, key, data, edit.source, source_name, lambda: edit.base, edit.knowledge, choices)
        submission, call = _submission(edit, target, data, files, merge), partial(answer_of, handler.function)
        try:
            answer = (call(submission) if handler.repeatable else run_once(call, submission)) or answer
        except Exception:
            if n:
                _tell_what_is_done(edit, n)
            raise
        merge.finish()
    if edit.fields:
        drafts.discard(edit.app, edit.ticket, edit.ticket.id)
    uploads.release(edit.app, files)
    return answer


def _submission(edit: "Edit[Any]", target: Target, data: bytes, files: list[Upload], merge: Merge) -> Submission:
    ticket = edit.ticket
    passed_on = (value.partition("=") for name, value in ticket.params.items() if name.startswith("XSL.target.param."))
    return Submission(
        id=ticket.id,
        data=data,
        source=edit.source,
        source_uri=ticket.source_name,
        files=files,
        app=edit.app,
        request=edit.app.request,
        query={name: value for name, _, value in passed_on} | ticket.params,
        options=target.options,
        namespaces=edit.form.namespaces,
        results=edit.results,
        cancel_url=edit.cancel_url,
        _merge=merge,
        _posted=partial(_posted, edit),
        _values=edit.named_values,
    )


def _handler(app: Application, target: Target) -> Handler:
    registered = app.hooks.targets
    # A servlet's URL leads to a route that an old web root does not have either.
    if (target.handler not in registered or target.handler == "servlet") and app.is_designing:
        return registered["debug"]
    if target.handler not in registered:
        message = f'no target "{target.handler}" is registered.{did_you_mean(target.handler, registered)}'
        raise DefinitionError(Diagnostic("error", message, target.origin))
    return registered[target.handler]


def _tell_what_is_done(edit: "Edit[Any]", failed: int) -> None:
    wording = edit.app.wording()
    take_notice(wording)

    def name(target: Target) -> str:
        kind = {"store": "saving", "webapp": "saving", "sql": "saving", "mail": "mailing"}.get(target.type)
        return target.options.get("label") or (wording(f"step_{kind}") if kind else target.handler)

    done = ", ".join(dict.fromkeys(map(name, edit.form.targets[:failed])))
    edit.is_partly_done = True
    edit.complain("partly_done", done=done, failed=name(edit.form.targets[failed]))


def _posted(edit: "Edit[Any]") -> Iterator[tuple[str, str]]:
    """Where nothing was posted, a script's values stand for it."""
    if not any(name.startswith("/") for name in edit.fields):
        yield from edit.named_values()
    for name, values in edit.fields.items():
        if not name.startswith("_"):
            yield from ((name, str(value)) for value in values)
