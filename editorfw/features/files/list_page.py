"""The page that lists and searches the files of a folder."""

import os
from urllib.parse import urlencode

from pyramid.request import Request
from pyramid.response import Response

from editorfw.document.words import unaccented
from editorfw.features.files.index import Index, Summary
from editorfw.render.wording import Wording
from editorfw.web.links import editor_url
from editorfw.web.pages import templated_page
from editorfw.web.parameters import page_number

PAGE = 100
#: How long a page waits for files that have not been read yet, in seconds.
LIST_WAIT, SEARCH_WAIT = 0.4, 2.0


def list_page(request: Request, index: Index) -> Response:
    app, names = request.editorfw, index.scan()
    text, only_faulty = request.GET.get("q", "").strip(), bool(request.GET.get("faulty"))
    unread = 0
    if text or only_faulty:
        known, words = index.summaries(names, SEARCH_WAIT), unaccented(text).split()
        unread = len(names) - len(known)
        names = [name for name in names if _matches(name, known.get(name), words, only_faulty)]
    pages = max(1, -(-len(names) // PAGE))
    number = min(page_number(request), pages)
    shown = names[(number - 1) * PAGE : number * PAGE]
    known, wording = index.summaries(shown, LIST_WAIT), app.wording()
    query = {key: value for key, value in {"q": text, "faulty": "1" if only_faulty else ""}.items() if value}
    return templated_page(
        request,
        "files/list",
        app.settings.title,
        rows=[_row(request, name, known.get(name), wording) for name in shown],
        text=text,
        only_faulty=only_faulty,
        total=len(names),
        unread=unread or len(shown) - len(known),
        number=number,
        pages=pages,
        list_url=request.path,
        page_url=lambda page: f"{request.path}?{urlencode({**query, 'page': page})}",
    )


def _matches(name: str, summary: Summary | None, words: list[str], only_faulty: bool) -> bool:
    if only_faulty and not (summary and _is_faulty(summary)):
        return False
    name = unaccented(name)
    return all(word in name or (summary and word in summary.words) for word in words)


def _is_faulty(summary: Summary) -> bool:
    return summary.status in ("invalid", "unreadable")


def _row(request: Request, name: str, summary: Summary | None, wording: Wording) -> dict[str, object]:
    legible = os.fsencode(name).decode(errors="replace")
    # Such a name cannot travel in an address.
    if legible != name or "\n" in name:
        return {"name": legible, "url": None, "title": "", "status": wording("files.bad_name"), "is_faulty": True}
    return {
        "name": name,
        "url": None if summary and summary.status == "unreadable" else editor_url(request, name),
        "title": summary.title if summary else "",
        "status": _status(summary, wording) if summary else wording("files.unread"),
        "is_faulty": bool(summary and _is_faulty(summary)),
    }


def _status(summary: Summary, wording: Wording) -> str:
    key = "one_fault" if summary.faults == 1 else "unreadable_at" if summary.line else summary.status
    return wording(f"files.{key}", count=summary.faults, reason=summary.reason.rstrip("."), line=summary.line)
