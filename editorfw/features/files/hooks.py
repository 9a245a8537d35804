"""``webapp``: writes the document to a file of the application folder."""

import re
import shutil
from collections.abc import Iterator, Mapping

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.app.storage.disks import if_disk_allows
from editorfw.definition.form import Form
from editorfw.definition.uris import FILE_SCHEMES, PARAMETER, scheme_of
from editorfw.edit.save.merge import check_size
from editorfw.edit.save.submission import Submission, announce_save
from editorfw.features.files.destinations import FileDestination, file_destination, with_new_name
from editorfw.hooks import hook, target
from editorfw.web.links import link


@target("webapp", repeatable=True)
def webapp(submission: Submission) -> Response | None:
    params = with_new_name(submission.options, submission.query, submission.id)
    application, destination = submission.app, file_destination(submission.app, submission.options, params)
    # Files come first, so that the record never names one that is not there.
    for upload in submission.files:
        with upload.open() as content, application.folder.writing(destination.file_name(upload.filename)) as out:
            shutil.copyfileobj(content, out)
    with application.storage.database.exclusively(f"file {destination.name}", durable=False):
        source, earlier = submission._merge.source, submission._merge.earlier()
        current = source if source and destination.holds(source) else destination.current()
        if (data := submission.merged(current)) != current:
            check_size(application, data, current)
            with application.folder.writing(destination.name) as out:
                out.write(data)
    is_in_place = current is not None and not earlier and destination.is_read_by(submission.source_uri)
    del current, earlier  # Each can be as large as the record.
    # The file is saved, whatever becomes of this.
    with if_disk_allows("what a form has saved"):
        submission._merge.remember(destination.name)
    announce_save(submission, is_in_place=is_in_place)
    url = submission.options.get("url")
    onward = link(submission.request, url, params) if url else submission.cancel_url
    if onward is None:
        return None
    return HTTPSeeOther(onward)


@hook("destinations", "webapp")
def destination(
    app: Application, options: Mapping[str, str], params: Mapping[str, str], _: str | None
) -> FileDestination:
    return file_destination(app, options, params)


@hook("start_records", "files")
def files_of(request: Request, form: Form) -> Iterator[tuple[str, dict[str, str]]]:
    """The files that a source such as ``webapp:records/{id}.xml`` could name."""
    for source in form.sources:
        path = source.uri.text.partition(":")[2].lstrip("/") if scheme_of(source.uri.text) else source.uri.text
        literals = PARAMETER.split(path)[::2]
        if scheme_of(source.uri.text) in FILE_SCHEMES and len(literals) > 1 and "/" in literals[0]:
            pattern = re.compile("(.+)".join(map(re.escape, literals)))
            for file in request.editorfw.folder.names(literals[0].rpartition("/")[0]):
                if found := pattern.fullmatch(file):
                    yield " ".join(found.groups()), dict(zip(source.uri.parameters, found.groups(), strict=True))
