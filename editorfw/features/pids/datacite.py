"""Makes a DOI findable, or hides it, through DataCite's REST API."""

import base64
import json
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from lxml import etree

from editorfw.app.application import Application
from editorfw.app.http_client import fetch
from editorfw.definition.uris import Refused, Unavailable
from editorfw.document.parser import parse
from editorfw.document.paths import namespace_of
from editorfw.features.pids.schemes import Scheme
from editorfw.features.reading.citation import DATACITE, citation_of
from editorfw.features.store.collection.collection import Collection

_TYPE = "application/vnd.api+json"
_MAX_ANSWER = 8 * 2**20


def metadata_of(app: Application, collection: Collection, scheme: Scheme, data: bytes) -> dict[str, Any]:
    """Raises Unavailable and DocumentError."""
    if scheme.stylesheet:
        data = app.uris.transform(data, scheme.stylesheet)
    root = parse(data)
    if scheme.stylesheet or namespace_of(str(root.tag)).startswith(DATACITE):
        return {"xml": base64.b64encode(etree.tostring(root, encoding="UTF-8", xml_declaration=True)).decode()}
    tags = {name.removeprefix("citation_"): texts for name, texts in citation_of(collection, root).items()}
    if scheme.publisher:
        tags["publisher"] = [scheme.publisher]
    if missing := [name for name in ("title", "author", "publisher", "publication_date") if name not in tags]:
        raise Refused(f"DataCite needs what the record does not give: {', '.join(missing).replace('_', ' ')}")
    usual_type = "Dissertation" if "dissertation_institution" in tags else "Text"
    return {
        "titles": [{"title": tags["title"][0]}],
        "creators": [{"name": name} for name in tags["author"]],
        "publisher": tags["publisher"][0],
        "publicationYear": int(tags["publication_date"][0][:4]),
        "types": {"resourceTypeGeneral": scheme.resource_type or usual_type},
        "subjects": [{"subject": word} for word in tags.get("keywords", [])],
        "descriptions": [{"description": text, "descriptionType": "Abstract"} for text in tags.get("abstract", [])],
    }


def publish(app: Application, doi: str, url: str, metadata: dict[str, Any]) -> None:
    """A PUT creates the DOI or updates it, so it can be repeated after any failure. Raises Unavailable."""
    _put(app, doi, {**metadata, "url": url, "event": "publish"})


def hide(app: Application, doi: str) -> None:
    """It still resolves, but DataCite no longer shows its description to the public. Raises Unavailable."""
    _put(app, doi, {"event": "hide"})


def _put(app: Application, doi: str, attributes: dict[str, Any]) -> None:
    if not app.settings.datacite_url:
        raise Refused("the setting datacite_url is missing")
    service = urlsplit(app.settings.datacite_url)
    address = f"{service.scheme}://{service.netloc.rpartition('@')[2]}{service.path.rstrip('/')}/dois/{quote(doi)}"
    body = {"data": {"type": "dois", "attributes": {**attributes, "doi": doi}}}
    answer = fetch(
        app,
        "PUT",
        address,
        size=_MAX_ANSWER,
        content=json.dumps(body).encode(),
        headers={"Content-Type": _TYPE, "Accept": _TYPE, "Authorization": _basic(service.username, service.password)},
    )
    if answer.status not in (200, 201):
        raise Unavailable(f"DataCite answered {answer.status}{_reasons(answer.body)}")


def _basic(user: str | None, password: str | None) -> str:
    return "Basic " + base64.b64encode(f"{unquote(user or '')}:{unquote(password or '')}".encode()).decode()


def _reasons(body: bytes) -> str:
    try:
        said = [" ".join(str(e[key]) for key in ("source", "title") if e.get(key)) for e in json.loads(body)["errors"]]
    except (ValueError, LookupError, TypeError, AttributeError):
        return ""
    return ": " + "".join(filter(str.isprintable, "; ".join(said)))[:500]
