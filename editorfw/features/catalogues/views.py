"""The page on which a new record is taken from a catalogue or a file."""

import hashlib
from contextlib import ExitStack
from typing import NamedTuple

from lxml import etree
from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.users import is_anonymous
from editorfw.definition.components.lookups import Start
from editorfw.definition.form import Form
from editorfw.definition.uris import NotFound, Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.edit.access import authorize
from editorfw.edit.opener import START_PARAMETER, definition_named
from editorfw.features.catalogues.marc import is_binary_marc, marcxml
from editorfw.features.lookups.hits import ask
from editorfw.features.lookups.service import PAGE_SIZE
from editorfw.form.reader import read
from editorfw.render.names import title_of
from editorfw.web.csrf import check_token_among, post_token
from editorfw.web.errors import add_page
from editorfw.web.form.bodies import read_body
from editorfw.web.links import editor_url, with_query
from editorfw.web.pages import templated_page
from editorfw.web.parameters import whole_number


class Citation(NamedTuple):
    label: str
    detail: str
    #: Empty if there is no record to take.
    data: bytes

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:16]


def start_from_page(request: Request) -> Response:
    name, wording = request.matchdict["name"], request.editorfw.wording()
    params = {key: value for key, value in request.GET.items() if not key.startswith("_")}
    form, chosen, words = (
        definition_named(request.editorfw, name, params),
        _number(request, "_with"),
        request.GET.get("_q", "").strip(),
    )
    authorize(request.editorfw, name, form, None)
    if chosen >= len(form.starts):
        raise NotFound(f"the editor {name} has nothing to start from")
    start, first, hits, total, problem = form.starts[chosen], _number(request, "_first"), None, 0, None
    remark = ""
    try:
        data = _uploaded(request) if request.method == "POST" and start.uri is None else None
        if start.uri and words:
            found, total, remark = ask(request.editorfw, start.uri, params, q=words, start=str(first))
            hits = [_citation(hit) for hit in found]
            data = next((hit.data for hit in hits if hit.data and hit.digest == request.GET.get("_take")), None)
        if data is not None:
            return HTTPSeeOther(
                editor_url(request, name, {**params, START_PARAMETER: _staged(request, form, start, data)})
            )
    except Unavailable as error:
        problem = wording("start_down", reason=error)
    except DocumentError as error:
        problem = wording("start_unusable", reason=error)
    return templated_page(
        request,
        "starts",
        wording("start_from"),
        422 if problem and request.method == "POST" else 200,
        form_title=wording.text(title_of(form, wording)),
        form_url=editor_url(request, name, params),
        starts=form.starts,
        chosen=chosen,
        words=words,
        hits=hits,
        first=first,
        total=total,
        remark=remark,
        size=PAGE_SIZE,
        problem=problem,
        token=post_token(request.editorfw),
        path=request.path,
        params=params,
        url=lambda **own: with_query(
            request.path, [*params.items(), *((key, str(value)) for key, value in own.items())]
        ),
    )


def _citation(hit: Element) -> Citation:
    record, problem = hit.find("*"), hit.get("problem")
    data = b"" if record is None or problem else etree.tostring(record, encoding="UTF-8", with_tail=False)
    return Citation(hit.get("label", ""), problem or hit.get("detail", ""), data)


def _uploaded(request: Request) -> bytes:
    limit = request.editorfw.settings.max_record_size
    with ExitStack() as cleanup:
        body = read_body(request, cleanup)
        check_token_among(request, body.fields)
        if body.refused or any(file.content.size > limit for file in body.files):
            raise DocumentError(f"it is larger than the limit of {limit:,} bytes")
        data = body.files[0].content.path.read_bytes() if body.files else b""
    return marcxml(data) if is_binary_marc(data) else data


def _staged(request: Request, form: Form, start: Start, data: bytes) -> str:
    application = request.editorfw
    # An uploaded file may be of the form's own kind already.
    if start.stylesheet and (start.uri or Record(data).root.tag != form.root.tag):
        data = application.uris.transform(data, start.stylesheet)
    read(form, Record(data), application.blanks(request.GET))
    digest = application.storage.staging.snapshot(data, anonymous=is_anonymous(request.editorfw))
    return str(application.storage.signer.sign(START_PARAMETER, digest))


def _number(request: Request, name: str) -> int:
    return whole_number(request.GET.get(name, ""), digits=6)


def includeme(config: Configurator) -> None:
    add_page(config, "start_from", "/start/{name:.+}", start_from_page)
