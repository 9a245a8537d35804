"""``webapp``: writes the document to a file of the application folder."""

import shutil

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.application import current_application
from editorfw.definition.uris import UriTemplate
from editorfw.hooks import target
from editorfw.site.links import link
from editorfw.site.notices import announce
from editorfw.submission import Submission


@target("webapp")
def webapp(submission: Submission) -> Response | None:
    folder = current_application().folder
    name = UriTemplate("webapp:" + submission.options["name"].removeprefix("webapp:")).fill(submission.query).uri
    name = name.removeprefix("webapp:")
    # Files come first, so that the record never names one that is not there.
    for upload in submission.files:
        file = f"{name.removesuffix('.xml')}_files/{upload.filename.lstrip('.')}"
        with upload.open() as content, folder.writing(file) as out:
            shutil.copyfileobj(content, out)
    with folder.writing(name) as out:
        out.write(submission.data)
    url = submission.options.get("url")
    destination = link(submission.request, url, submission.query) if url else submission.cancel_url
    if destination is None:
        return None
    announce("saved")
    return HTTPSeeOther(destination)
