"""``mail``: sends a message about the submission."""

from collections.abc import Iterator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import Diagnostic
from editorfw.definition.form import Form
from editorfw.definition.uris import Unavailable
from editorfw.edit.save.submission import Submission
from editorfw.hooks import hook, target


@target("mail")
def mail(submission: Submission) -> None:
    from editorfw.features.mail.message import Letter, send_letter

    record = submission.data, submission.xml.getroot(), submission.namespaces
    send_letter(Letter(submission.app, submission.options, *record, submission.results))


@hook("form_checks", "mail templates")
def check_templates(app: Application, form: Form) -> Iterator[Diagnostic]:
    for each in form.targets:
        if each.type == "mail" and (name := each.options.get("template")):
            try:
                app.folder.read(name)
            except Unavailable as error:
                yield Diagnostic("warning", f"{error}.", each.origin)
