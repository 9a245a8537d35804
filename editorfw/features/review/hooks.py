"""``<workflow>``, the mails of its steps, and "Waiting for me" on the start page."""

import logging
import re
from collections.abc import Iterator

import sqlalchemy as sa
from pyramid.config import Configurator
from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.notices import announce
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin
from editorfw.definition.uris import Unavailable
from editorfw.document.parser import parse
from editorfw.edit.save.submission import Rejected
from editorfw.features.review.events import StepTaken
from editorfw.features.review.tables import comments
from editorfw.features.review.views import waiting_for_user
from editorfw.features.review.workflow import Workflow, read_workflow
from editorfw.features.store.collection.collection import Collection, file_of
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.features.store.events import Purging
from editorfw.features.store.links import record_url
from editorfw.features.store.records import Repository
from editorfw.hooks import hook, subscriber
from editorfw.web.start_page import Entry

SHOWN_ON_START = 5

#: An address that is made of the owner's name, which an imported record lacks.
_OWNER = re.compile(r"[^,{}]*\{\s*\$owner\s*\}[^,{}]*")

log = logging.getLogger("editorfw")


@subscriber(StepTaken)
def send_mails(event: StepTaken) -> None:
    """The step stays if a mail fails, and the user is told."""
    from editorfw.features.mail.message import Letter, send_letter

    app, head = event.app, event.head
    for mail in event.step.mails:
        data = app.service(Repository).content(head).data
        variables = {
            "record": head.id,
            "url": app.request.host_url + record_url(app.request, head),
            "title": head.title,
            "owner": head.owner or "",
            "comment": event.comment,
            "state": app.wording().text(event.collection.states[event.step.to].label),
        }
        options = {**mail.options, "to": mail.options["to"] if head.owner else _OWNER.sub("", mail.options["to"])}
        try:
            send_letter(Letter(app, options, data, parse(data), mail.namespaces, variables))
        except (Unavailable, Rejected, OSError) as error:
            log.error("The mail about %s/%s failed: %s", head.collection, head.id, error)
            announce("step_mail_failed", reason=str(error).rstrip("."))


@subscriber(Purging)
def forget_comments(event: Purging) -> None:
    event.app.storage.database.change(sa.delete(comments).where(comments.c.record == event.head.serial))


@hook("start_entries", "waiting")
def waiting_entry(request: Request) -> Iterator[Entry]:
    if found := waiting_for_user(request.editorfw, SHOWN_ON_START):
        wording, total = request.editorfw.wording(), sum(each.total for _, each in found)
        heads = sorted((head for _, each in found for head in each.heads), key=lambda head: head.changed)
        yield Entry(
            wording("waiting_for_me"),
            wording("waiting_count", count=total),
            request.route_path("editorfw.waiting"),
            [(head.title or head.id, record_url(request, head)) for head in heads[:SHOWN_ON_START]],
        )


@hook("checks", "workflows")
def check_workflows(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    for name in [] if files else described_collections(app):
        try:
            warnings = list(_mail_warnings(app, collection_named(app, name)))
        except (DefinitionError, Unavailable):
            # The store reports these.
            continue
        for warning in dict.fromkeys(warnings):
            diagnostics.warn(Origin(file_of(name), 1), warning)


def _mail_warnings(app: Application, collection: Collection) -> Iterator[str]:
    workflow = collection.part(Workflow)
    for steps in workflow.steps.values() if workflow else ():
        for mail in (mail for step in steps for mail in step.mails):
            if not (app.settings.smtp_url and app.settings.mail_from):
                yield "a step's mail needs the settings smtp_url and mail_from."
            try:
                if template := mail.options.get("template"):
                    app.folder.read(template)
            except Unavailable as error:
                yield f"{error}."


def includeme(config: Configurator) -> None:
    add_collection_element(config, "workflow", read_workflow)
