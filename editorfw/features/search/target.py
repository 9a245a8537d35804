"""``search``: runs the ``<query>`` that a search mask has produced."""

import json

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.edit.save.submission import Rejected, Submission
from editorfw.features.search.queries import BadQuery, filter_of, query_of
from editorfw.features.store.collection.registry import collection_named
from editorfw.hooks import target
from editorfw.web.links import with_query


@target("search", repeatable=True)
def search(submission: Submission) -> Response:
    application, root, params = submission.app, submission.xml.getroot(), []
    collection = collection_named(application, submission.options["collection"])
    if query := query_of(root):
        try:
            filter_of(application.storage.database, collection, query)
        except BadQuery as error:
            raise Rejected(f"{str(error)[:1].upper()}{str(error)[1:]}") from None
        params.append(("query", json.dumps(query, ensure_ascii=False, separators=(",", ":"))))
    if (order := root.find("sortBy/*[@name]")) is not None:
        params.append(("sort", "-" * (order.get("order") == "descending") + order.get("name", "")))
    return HTTPSeeOther(
        with_query(submission.request.route_path("editorfw.collection", collection=collection.name), params)
    )
