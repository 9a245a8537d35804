"""The calendar, for those who may create records in a collection with ``<newspaper>``."""

from contextlib import ExitStack
from typing import TYPE_CHECKING

from pyramid.config import Configurator
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.permissions import require
from editorfw.definition.uris import NotFound
from editorfw.features.newspapers.options import Options
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import record_subject
from editorfw.features.store.views.context import requested_collection
from editorfw.render.markup import Html, escape
from editorfw.web.assets import asset
from editorfw.web.csrf import check_token_among, post_token
from editorfw.web.errors import add_page
from editorfw.web.form.bodies import read_body
from editorfw.web.pages import inert, page
from editorfw.web.routes import path_if_routed

if TYPE_CHECKING:
    from editorfw.features.newspapers.inputs import Fields
    from editorfw.features.newspapers.page import CoursePage


def course_page(request: Request) -> Response:
    from editorfw.features.newspapers.inputs import first_value
    from editorfw.features.newspapers.page import CoursePage

    app, collection = request.editorfw, requested_collection(request)
    require(app, "create", record_subject(collection))
    if collection.part(Options) is None:
        raise NotFound(f"the collection {collection.name} has no <newspaper>")
    fields, upload = _posted(request) if request.method == "POST" else ({}, None)
    course, action = CoursePage(app, collection, fields), first_value(fields, "_do")
    course.do(action, upload)
    if action == "download" and (data := course.file()):
        response = inert(data, "application/xml")
        response.content_disposition = 'attachment; filename="course.xml"'
        return response
    return _shown(request, collection, course, fields)


def _posted(request: Request) -> "tuple[Fields, bytes | None]":
    from editorfw.features.newspapers.course_file import MAX_BYTES

    with ExitStack() as cleanup:
        body = read_body(request, cleanup)
        check_token_among(request, body.fields)
        if not body.files:
            return body.fields, None
        with body.files[0].content.path.open("rb") as file:
            return body.fields, file.read(MAX_BYTES + 1)


def _shown(request: Request, collection: Collection, course: "CoursePage", fields: "Fields") -> Response:
    from editorfw.features.newspapers.inputs import first_value
    from editorfw.features.newspapers.months import months_of, weekday_names

    app, wording = request.editorfw, request.editorfw.wording()
    blocks = course.blocks
    years = sorted({str(y) for block in blocks.values() for y in range(block.first.year, block.last.year + 1)}, key=int)
    names = list(dict.fromkeys(issue.name for block in blocks.values() for issue in block.issues))
    year, name = (
        chosen if (chosen := first_value(fields, key)) in known else next(iter(known), "")
        for key, known in (("year", years), ("issue", names))
    )
    months = months_of(wording, blocks, name, int(year)) if years and names else []
    action = first_value(fields, "_do")
    # A row that has just been added is not complete yet.
    faults = [] if action.startswith("add") else course.faults
    html = app.templates.render(
        "newspapers/course",
        w=wording,
        course=course,
        faults=faults,
        problems={each.place for each in faults},
        focus="" if faults or course.notice else course.focus or {"show": "year", "count": "by"}.get(action, ""),
        collection=wording.text(collection.label),
        list_url=path_if_routed(request, "collection", collection=collection.name),
        token=post_token(app),
        weekdays=weekday_names(wording),
        years=years,
        year=year,
        names=names,
        name=name,
        months=months,
        ticked=" ".join(day.value for month in months for week in month.weeks for day in week if day.appears),
    )
    style, script = (escape(asset(request, f"newspapers/calendar.{kind}")) for kind in ("css", "js"))
    head = Html(f'<link rel="stylesheet" href="{style}"><script type="module" src="{script}"></script>')
    return page(request, wording("course_heading"), html, 422 if faults else 200, head)


def includeme(config: Configurator) -> None:
    add_page(config, "course", "/records/{collection}/-/course", course_page)
