"""Comparing and restoring versions, and deleting, which only adds one more."""

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.notices import announce
from editorfw.document.diff import changed_lines
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import readable_versions
from editorfw.features.store.service import Store
from editorfw.features.store.views.context import requested_record, requested_version
from editorfw.web.csrf import check_post_token
from editorfw.web.pages import templated_page


def compare_page(request: Request) -> Response:
    head = requested_record(request)
    last, new = requested_version(request, head, request.GET.get("to"))
    before = next((each.number for each in readable_versions(request.editorfw, head) if each.number < last), last)
    first, old = requested_version(request, head, request.GET.get("from") or str(before))
    names = sorted({*old.files, *new.files})
    return templated_page(
        request,
        "records/compare",
        request.editorfw.wording()("comparison", a=first, b=last),
        head=head,
        url=record_url(request, head),
        changes=changed_lines(old.data, new.data),
        files=[
            (
                name,
                "replaced" if name in old.files and name in new.files else "added" if name in new.files else "removed",
            )
            for name in names
            if old.files.get(name) != new.files.get(name)
        ],
    )


def restore(request: Request) -> Response:
    check_post_token(request)
    head = requested_record(request, "edit")
    number, _ = requested_version(request, head, request.POST.get("version"))
    request.editorfw.service(Store).restore(head.collection, head.id, number)
    announce(
        "record_undeleted" if head.is_deleted and number == head.version else "record_restored", number=str(number)
    )
    return HTTPSeeOther(record_url(request, head))


def delete(request: Request) -> Response:
    check_post_token(request)
    head, *_ = request.editorfw.service(Store).delete(request.matchdict["collection"], request.matchdict["id"])
    announce("record_deleted")
    return HTTPSeeOther(record_url(request, head))
