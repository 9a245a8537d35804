"""The overview of what can be done with the hits, and each of those things."""

import base64
import io
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import wraps
from importlib.util import find_spec
from itertools import islice

from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import take_notice
from editorfw.app.session import current_session
from editorfw.definition.uris import NotFound, Refused
from editorfw.features.batches import changes, history, service
from editorfw.features.batches.errors import Unusable
from editorfw.features.batches.spreadsheets import files
from editorfw.features.batches.spreadsheets.records import Importer, rows_of
from editorfw.features.batches.undo import planned_undo
from editorfw.features.batches.views.hits import MAX_RECORDS, Hits
from editorfw.features.batches.views.preview import MAX_REMARKS, batch_page, preview_or_apply
from editorfw.features.store.views.downloads import attachment
from editorfw.web.csrf import check_token_among
from editorfw.web.form.bodies import read_body, upload_room
from editorfw.web.routes import View

MAX_TABLE_BYTES = 5 * 2**20
#: So many of the user's batches are offered, from among so many of the latest.
_MAX_BATCHES, _MAX_SEARCHED = 10, 200
_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}

Fields = dict[str, str]


def _on_hits(view: Callable[[Hits, Fields], Response]) -> View:
    """The view fills the fields from its post. What is wrong with them leads back to the overview."""

    @wraps(view)
    def run(request: Request) -> Response:
        hits, fields = Hits(request), Fields()
        try:
            return view(hits, fields)
        except Unusable as error:
            return _overview(hits, fields, error.text(hits.app.wording()))

    return run


def overview(request: Request) -> Response:
    return _overview(Hits(request), {})


@_on_hits
def problems(hits: Hits, fields: Fields) -> Response:
    kinds, examples, listed, invalid = Counter[str](), dict[str, str](), list[object](), 0
    for item, findings, _ in service.validation(hits.items(), hits.checker):
        invalid += bool(findings)
        for finding in findings:
            kinds[kind := finding.kind or finding.message] += 1
            examples.setdefault(kind, finding.message)
        if findings and len(listed) < MAX_REMARKS:
            listed.append((item.place, findings[:20]))
    return batch_page(
        hits.request,
        "problems",
        hits.app.wording()("batch_problems"),
        checked=len(hits.heads),
        invalid=invalid,
        listed=listed,
        kinds=[(examples[kind], count) for kind, count in kinds.most_common(MAX_REMARKS)],
    )


@_on_hits
def change(hits: Hits, fields: Fields) -> Response:
    labels = {path.text: label for label, path in hits.fields.items()}
    fields.update(_posted(hits.request))
    how, old, new = (fields.get(name, "") for name in ("how", "old", "new"))
    if (label := labels.get(fields.get("field", ""))) is None or how not in ("replace", "set", "remove"):
        raise Unusable("no_field")
    path = hits.fields[label]
    if how == "replace":
        step = changes.replacing(path, old, new)
    else:
        step = changes.setting(path, new.strip()) if how == "set" else changes.removing(path, prunes=True)
    subject = hits.app.wording()(f"batch_about_{how}", field=label, old=old, new=new)
    return preview_or_apply(
        hits.request, lambda: service.planned(hits.app, hits.items(), step, hits.checker), fields, subject
    )


@_on_hits
def export_table(hits: Hits, _: Fields) -> Response:
    kind, out = hits.request.matchdict["kind"], io.BytesIO()
    rows = rows_of(hits.items(), hits.columns)
    (files.write_csv if kind == "csv" else files.write_xlsx)(out, rows)
    return attachment([out.getvalue()], f"{hits.collection.name}.{kind}", _TYPES[kind], len(out.getvalue()))


@_on_hits
def import_table(hits: Hits, fields: Fields) -> Response:
    columns, wording = hits.columns, hits.app.wording()
    fields.update(_posted(hits.request))
    if not (name := fields.get("name", "")):
        raise Unusable("no_file")
    try:
        data = base64.b64decode(fields.get("table", ""))
    except ValueError:
        raise Refused("the table did not arrive whole") from None
    if len(data) > MAX_TABLE_BYTES:
        raise Unusable("large_table", file=name, size=MAX_TABLE_BYTES)
    table = files.read_table(name, data, columns)
    if next(islice(table.rows, MAX_RECORDS, None), None):
        raise Unusable("too_many_rows", count=MAX_RECORDS)
    importer = Importer(hits.app, hits.collection.name, columns, hits.checker, hits.allows)
    remark = wording("batch_ignored", columns=", ".join(table.ignored)) if table.ignored else ""
    return preview_or_apply(
        hits.request, lambda: importer.planned(files.read_table(name, data, columns)), fields, name, remark
    )


@_on_hits
def undo(hits: Hits, fields: Fields) -> Response:
    request = hits.request
    if (batch := next((each for each in _own_batches(hits) if each.id == request.matchdict["batch"]), None)) is None:
        raise NotFound("you have no such batch here")
    if batch.size > MAX_RECORDS:
        raise Unusable("undo_by_command", id=batch.id)
    fields.update(_posted(request) if request.method == "POST" else {})
    subject = hits.app.wording()("batch_about_undo", id=batch.id)
    return preview_or_apply(request, lambda: planned_undo(hits.app, batch.id), fields, subject)


def _overview(hits: Hits, fields: Mapping[str, str], problem: str = "") -> Response:
    wording, batches = hits.app.wording(), list(islice(_own_batches(hits), _MAX_BATCHES))
    obstacle = hits.obstacle
    return batch_page(
        hits.request,
        "overview",
        wording("batch_title"),
        422 if problem else 200,
        collection=wording.text(hits.collection.label),
        notice=take_notice(wording),
        problem=problem,
        obstacle=obstacle.text(wording) if obstacle else "",
        total=hits.total,
        editable=len(hits.heads) if hits.editor and not obstacle else 0,
        words=hits.wanted.text,
        columns=[(path.text, label) for label, path in hits.fields.items()] if hits.editor else [],
        fields=fields,
        kinds=["xlsx", "csv"] if find_spec("openpyxl") else ["csv"],
        batches=batches,
    )


def _own_batches(hits: Hits) -> Iterator[history.Batch]:
    user, latest = current_session().user, islice(history.batches(hits.app), _MAX_SEARCHED)
    return (batch for batch in latest if (batch.collection, batch.author) == (hits.collection.name, user))


def _posted(request: Request) -> Fields:
    """An uploaded table becomes a field, which the preview sends back. So the server keeps no copy of it."""
    with ExitStack() as cleanup:
        body = read_body(request, cleanup)
        fields = {name: values[0] for name, values in body.fields.items()}
        check_token_among(request, body.fields)
        for name in (*body.refused, *(file.filename for file in body.files if file.content.size > MAX_TABLE_BYTES)):
            raise Unusable("large_table", file=name, size=min(MAX_TABLE_BYTES, upload_room(request.editorfw)))
        for file in body.files[:1]:
            file.content.finish()
            fields |= {"name": file.filename, "table": base64.b64encode(file.content.path.read_bytes()).decode()}
    return fields
