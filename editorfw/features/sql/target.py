"""``sql``: writes the record to the application's own tables, in one transaction."""

import logging
from typing import TYPE_CHECKING

import sqlalchemy as sa
from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.document.parser import parse
from editorfw.edit.save.submission import Rejected, Submission, announce_save
from editorfw.hooks import target
from editorfw.web.links import link

if TYPE_CHECKING:
    from editorfw.features.sql.mapping import Mapping

log = logging.getLogger("editorfw")


@target("sql")
def sql(submission: Submission) -> Response | None:
    from editorfw.features.sql.engines import refusal
    from editorfw.features.sql.service import mapping_named
    from editorfw.features.sql.values import Unstorable

    name, earlier = submission.options["mapping"], submission._merge.earlier()
    prefix, source = f"sql:{name}/", submission.source_uri or ""
    opened = earlier.place if earlier else source.removeprefix(prefix) if source.startswith(prefix) else None
    try:
        key = _store(mapping_named(submission.app, name), submission, opened)
    except Unstorable as error:
        raise Rejected(submission.app.wording()("not_storable", reason=error)) from None
    except sa.exc.DBAPIError as error:
        if (reason := refusal(error)) is None:
            raise
        log.warning("The mapping %s was refused: %s", name, error.orig)
        raise Rejected(submission.app.wording()("not_storable", reason=reason)) from None
    submission._merge.remember(key)
    submission.results["record"] = key
    announce_save(submission, is_in_place=opened is not None and not earlier)
    if not (url := submission.options.get("url")):
        return None
    return HTTPSeeOther(link(submission.request, url, {**submission.query, "record": key}))


def _store(mapping: "Mapping", submission: Submission, key: str | None) -> str:
    from editorfw.features.sql.content import as_document, from_document, from_tables
    from editorfw.features.sql.service import transaction
    from editorfw.features.sql.values import Unstorable, as_text, as_value
    from editorfw.features.sql.writer import Storer

    rows = mapping.rows
    with transaction(mapping) as connection:
        if key is None:
            return as_text(Storer(connection).insert(rows, from_document(mapping, submission.xml.getroot()), {}))
        if (current := from_tables(connection, rows, as_value(rows.key, key), locks=True)) is None:
            raise Unstorable("its row has been deleted meanwhile")
        data = submission.merged(as_document(mapping, current))
        Storer(connection).update(rows, current, from_document(mapping, parse(data)), {})
    return key
