"""The start page: the editors, and the records that each can open."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pyramid.request import Request
from pyramid.response import Response

from editorfw.application import current_application
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.editor import Form
from editorfw.definition.includes import NoEditor
from editorfw.definition.uris import FILE_SCHEMES, PARAMETER, Unavailable, UriTemplate, scheme_of
from editorfw.render.names import title_of
from editorfw.site.links import editor_url
from editorfw.site.notices import take_notice
from editorfw.site.pages import current_wording, templated_page

MAX_RECORDS = 50


class Entry(NamedTuple):
    title: str
    file: str
    url: str | None
    records: list[tuple[str, str]]
    fault: str | None = None


def start_page(request: Request) -> Response:
    application, wording = current_application(), current_wording()
    editors = [entry for file in application.editor_files() if (entry := _entry(request, file))]
    return templated_page(request, "start", application.settings.title, editors=editors, notice=take_notice(wording))


def _entry(request: Request, file: str) -> Entry | None:
    application = current_application()
    name = file.removeprefix(application.editors_folder).removesuffix(".xml")
    try:
        form = application.editor(name, {})
    except (NoEditor, Unavailable):
        return None
    except DefinitionError as error:
        return Entry(name, file, editor_url(request, name), [], str(error).splitlines()[0])
    records = [(label, editor_url(request, name, params)) for label, params in islice(_records(form), MAX_RECORDS)]
    needs_parameters = any(UriTemplate(option).parameters for option in form.target.options.values())
    url = None if needs_parameters else editor_url(request, name)
    wording = current_wording()
    return Entry(wording.text(title_of(form, wording)), file, url, records)


def _records(form: Form) -> Iterator[tuple[str, dict[str, str]]]:
    """The files that a source such as ``webapp:records/{id}.xml`` could name."""
    for source in form.sources:
        path = source.uri.text.partition(":")[2].lstrip("/") if scheme_of(source.uri.text) else source.uri.text
        literals = PARAMETER.split(path)[::2]
        if scheme_of(source.uri.text) in FILE_SCHEMES and len(literals) > 1 and "/" in literals[0]:
            pattern = re.compile("(.+)".join(map(re.escape, literals)))
            for file in current_application().folder.names(literals[0].rpartition("/")[0]):
                if found := pattern.fullmatch(file):
                    yield " ".join(found.groups()), dict(zip(source.uri.parameters, found.groups(), strict=True))
