"""``display``: answers with the document."""

from pyramid.response import Response

from editorfw.hooks import target
from editorfw.site.pages import inert
from editorfw.submission import Submission


@target("display", repeatable=True)
def display(submission: Submission) -> Response:
    return inert(submission.data, "application/xml")
