"""The targets that only show the result."""

from pyramid.response import Response

from editorfw.document.diff import changed_lines
from editorfw.document.encoding import Text
from editorfw.edit.save.submission import Submission
from editorfw.hooks import target
from editorfw.web.pages import inert, templated_page


@target("display", repeatable=True)
def display(submission: Submission) -> Response:
    return inert(submission.data, "application/xml")


@target("debug", repeatable=True)
def debug(submission: Submission) -> Response:
    """What a handler would receive."""
    changes = [] if submission.source is None else changed_lines(submission.source, submission.data)
    return templated_page(
        submission.request,
        "debug",
        submission.app.wording()("debug_title"),
        submission=submission,
        changes=changes,
        xml=Text(submission.data).characters,
    )
