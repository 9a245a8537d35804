"""Packages in the browser: a record's downloads and tree, and the page that takes a ZIP in.

What reads and writes packages is imported on first use, since most applications never need it.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from itertools import islice
from typing import TYPE_CHECKING

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import announce
from editorfw.definition.uris import Refused
from editorfw.document.parser import parse
from editorfw.edit.save.submission import Rejected
from editorfw.features.packages.causes import Cause, Damaged, texts
from editorfw.features.packages.levels import levels_of
from editorfw.features.packages.permissions import may_import, require_import
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.events import CollectionShown, RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use, reading
from editorfw.features.store.views.context import requested_collection, requested_record, requested_version
from editorfw.features.store.views.downloads import attachment, begun
from editorfw.hooks import subscriber
from editorfw.web.csrf import check_token_among, post_token
from editorfw.web.errors import add_page
from editorfw.web.form.bodies import Body, read_body, upload_room
from editorfw.web.pages import templated_page
from editorfw.web.routes import path_if_routed

if TYPE_CHECKING:
    from editorfw.features.packages.importer import Imported

MAX_NODES = 500


@subscriber(RecordShown)
def show_package(page: RecordShown) -> None:
    from editorfw.features.packages.sips import NAMESPACES, is_sip, nodes_of

    request, head, data = page.request, page.head, page.content.data
    app, wording = request.editorfw, request.editorfw.wording()
    if page.content.files and not reading(app, head).closed(page.number):
        version = {"version": page.number} if page.number < head.version else {}
        urls = {kind: record_url(request, head, kind, **version) for kind in ("bag", "sip")}
        page.top.append(app.templates.render("packages/links", w=wording, urls=urls))
    if NAMESPACES["mets"].encode() in data and is_sip(root := parse(data)):
        nodes = list(nodes_of(root))
        faults = levels_of(app, page.collection).faults(nodes) if may_use(app, "edit", head) else ()
        tree = app.templates.render(
            "packages/tree",
            w=wording,
            nodes=nodes[:MAX_NODES],
            further=len(nodes) - MAX_NODES,
            faults=texts(list(islice(faults, MAX_NODES)), wording),
        )
        page.top.append(tree)


@subscriber(CollectionShown)
def import_link(page: CollectionShown) -> None:
    request, collection = page.request, page.collection
    if may_import(request.editorfw, collection):
        page.links.append((request.editorfw.wording()("packages.import"), _import_url(request, collection)))


def download(request: Request) -> Response:
    from editorfw.features.packages.exporter import Export, zip_of

    head, is_bag = requested_record(request), request.matched_route.name.endswith("bag")
    number, _ = requested_version(request, head, request.GET.get("version"))
    export = Export(request.editorfw, head.collection, head.id, number)
    try:
        content = begun(request, zip_of(export.bag(), export.name) if is_bag else zip_of(export.sip(), None))
    except Damaged as error:
        wording = request.editorfw.wording()
        title, causes = wording("packages.not_written"), texts(error.causes, wording)
        return templated_page(
            request, "packages/refusal", title, 409, causes=causes, head=head, url=record_url(request, head)
        )
    return attachment(content, f"{export.name}.zip", "application/zip")


def import_page(request: Request) -> Response:
    app, collection = request.editorfw, requested_collection(request)
    require_import(app, collection)
    if request.method != "POST":
        return _form(request, collection, {})
    with ExitStack() as cleanup:
        body = read_body(request, cleanup)
        typed = {name: values[0].strip() for name, values in body.fields.items()}
        check_token_among(request, body.fields)
        try:
            imported = _imported(request, collection, body, typed)
        except Damaged as error:
            return _form(request, collection, typed, texts(error.causes, app.wording()))
        except (Rejected, Refused) as error:
            return _form(request, collection, typed, [str(error)])
    if imported.left_out:
        announce("packages.stored_without", count=str(len(imported.left_out)), name=imported.left_out[0][-100:])
    else:
        announce("packages.unchanged" if imported.outcome == "unchanged" else "packages.stored")
    return HTTPSeeOther(record_url(request, imported.head))


def _imported(request: Request, collection: Collection, body: Body, typed: dict[str, str]) -> "Imported":
    from editorfw.features.packages.importer import Wishes, describe_folder, import_package

    app = request.editorfw
    if body.refused:
        raise Damaged(Cause("large_upload", body.refused[0], {"limit": app.wording().size(upload_room(app))}))
    if not body.files:
        raise Damaged(Cause("no_upload"))
    upload, is_folder = body.files[0], typed.get("kind") == "folder"
    upload.content.finish()
    wishes = Wishes(typed.get("id"), level=typed.get("level") if is_folder else None)
    return (describe_folder if is_folder else import_package)(
        app, collection, upload.content.path, upload.filename, wishes
    )


def _form(request: Request, collection: Collection, typed: dict[str, str], causes: Sequence[str] = ()) -> Response:
    app, wording = request.editorfw, request.editorfw.wording()
    levels = levels_of(app, collection)
    return templated_page(
        request,
        "packages/import",
        wording("packages.import"),
        422 if causes else 200,
        collection=wording.text(collection.label),
        list_url=path_if_routed(request, "collection", collection=collection.name),
        action=_import_url(request, collection),
        token=post_token(app),
        levels=list(levels.allowed) if levels.is_named else [],
        typed=typed,
        causes=causes,
    )


def _import_url(request: Request, collection: Collection) -> str:
    return str(request.route_path("editorfw.package_import", collection=collection.name))


def includeme(config: Configurator) -> None:
    add_page(config, "package_import", "/records/{collection}/-/package", import_page)
    for kind in ("bag", "sip"):
        add_page(config, f"record_{kind}", f"/records/{{collection}}/-/{kind}/{{id:.+}}", download, "GET")
