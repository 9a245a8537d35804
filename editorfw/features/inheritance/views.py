"""On a record's page: what it is part of, what it inherits, and its children."""

from typing import NamedTuple

from lxml import etree

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element, parse
from editorfw.features.inheritance.lineage import PARENT, Ancestor, Inheritance, graft
from editorfw.features.reading.page import labelled_values
from editorfw.features.reading.values import MAX_CHARACTERS, MAX_VALUES, Entry, Text
from editorfw.features.search.index.index import TITLE
from editorfw.features.search.index.reindexer import Reindexer
from editorfw.features.search.service import Found, Search, search
from editorfw.features.store.events import RecordShown
from editorfw.features.store.links import record_url
from editorfw.features.store.neighbours import Neighbours
from editorfw.features.store.permissions import may_use, permitted_search
from editorfw.features.store.records import Head
from editorfw.hooks import subscriber
from editorfw.render.markup import Html

MAX_CHILDREN = 50


class Link(NamedTuple):
    title: str
    url: str


@subscriber(RecordShown)
def show_family(page: RecordShown) -> None:
    request, app, collection = page.request, page.request.editorfw, page.collection
    if (inheritance := collection.part(Inheritance)) is None:
        return
    neighbours, wording, root = Neighbours(app, collection.name), app.wording(), parse(page.content.data)

    def readable(record_id: str) -> tuple[Head, Element] | None:
        found = neighbours.get(record_id)
        return found if found and may_use(app, "read", found[0]) else None

    def link(head: Head) -> Link:
        return Link(head.title or head.id, record_url(request, head))

    ancestors, fault = inheritance.lineage(collection, page.head, root, readable)
    children = _children(app, page)
    page.stylesheets.append("inheritance/inheritance.css")
    above = [link(ancestor.head) for ancestor in reversed(ancestors)]
    page.top.append(app.templates.render("inheritance/above", w=wording, links=above, fault=fault))
    page.bottom.append(
        app.templates.render(
            "inheritance/below",
            w=wording,
            inherited=[(link(each.head), _values(app, page, root, each)) for each in ancestors if each.nodes],
            children=[link(head) for head in children.heads],
            total=children.total,
            all_url=request.route_path(
                "editorfw.collection", collection=collection.name, _query={f"f.{PARENT}": page.head.id, "sort": TITLE}
            ),
        )
    )


def _children(app: Application, page: RecordShown) -> Found:
    try:
        readable = permitted_search(app, page.collection.name)
    except Denied:
        return Found([], 0, {})
    app.service(Reindexer).catch_up(page.collection)
    wanted = Search(readable, facets=[(PARENT, page.head.id)], order=TITLE)
    return search(app.storage.database, page.collection, wanted, 0, MAX_CHILDREN)


def _values(app: Application, page: RecordShown, root: Element, ancestor: Ancestor) -> Html:
    """Under the editor's labels, or else under their names."""
    alone = graft(etree.Element(root.tag, nsmap=root.nsmap), ancestor.nodes)
    if html := labelled_values(app, page.collection, etree.tostring(alone), {}):
        return html
    entries = [
        Entry(etree.QName(name).localname if (name := _name_of(node)) else "", [Text(text[:MAX_CHARACTERS])])
        for node in ancestor.nodes[:MAX_VALUES]
        for text in texts_of([node], " ")
    ]
    is_cut = len(ancestor.nodes) > MAX_VALUES
    return app.templates.render("reading/values", w=app.wording(), entries=entries, is_cut=is_cut)


def _name_of(node: object) -> str | None:
    return str(node.tag) if isinstance(node, Element) else getattr(node, "attrname", None)
