"""``mail``: sends a message about the submission."""

from editorfw.edit.save.submission import Submission
from editorfw.features.mail.message import Letter, send_letter
from editorfw.hooks import target


@target("mail")
def mail(submission: Submission) -> None:
    record = submission.data, submission.xml.getroot(), submission.namespaces
    send_letter(Letter(submission.app, submission.options, *record, submission.results))
