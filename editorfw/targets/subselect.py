"""``subselect``: returns the document to the form that asked for it."""

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.hooks import target
from editorfw.site.excursions import SESSION_PARAMETER, Excursion
from editorfw.site.pages import current_wording
from editorfw.storage.signing import Forged
from editorfw.submission import Rejected, Submission


@target("subselect", repeatable=True)
def subselect(submission: Submission) -> Response:
    try:
        excursion = Excursion.of(submission.query.get(SESSION_PARAMETER, ""))
    except Forged:
        raise Rejected(current_wording()("no_excursion")) from None
    merges = "true" in (submission.query.get("subselect.merge"), submission.options.get("merge"))
    return HTTPSeeOther(excursion.way_back(submission.data, merges))
