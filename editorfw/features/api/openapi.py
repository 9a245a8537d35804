"""The API's description, in OpenAPI 3.1."""

from typing import Any

Json = dict[str, Any]

_TEXT: Json = {"type": "string"}
_NUMBER: Json = {"type": "integer"}
_XML: Json = {"application/xml": {"schema": _TEXT}}
_BYTES: Json = {"*/*": {"schema": _TEXT}}
_FAULTS = {
    400: "The request is malformed.",
    401: "A token is needed, or this one has ended.",
    403: "The user may not do that.",
    404: "There is nothing here that the user may read.",
    409: "The same values were changed meanwhile, the record's state has no such step, or a file is damaged.",
    410: "The record has been deleted.",
    412: "If-Match or If-None-Match does not hold.",
    413: "The body is larger than the settings allow.",
    415: "The Content-Type is wrong.",
    422: "The XML is not well-formed or not valid, or a step needs a comment.",
    428: "If-Match is missing.",
}


def _object(*optional: str, **properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": [n for n in properties if n not in optional]}


def _list(items: Json) -> Json:
    return {"type": "array", "items": items}


def _named(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(schema: Json) -> Json:
    return {"application/json": {"schema": schema}}


def _parameter(place: str, name: str, description: str, schema: Json = _TEXT) -> Json:
    return {"in": place, "name": name, "description": description, "required": place == "path", "schema": schema}


def _answer(description: str, content: Json | None = None, **headers: str) -> Json:
    described = {name: {"description": text, "schema": _TEXT} for name, text in headers.items()}
    return {"description": description, "headers": described, **({"content": content} if content else {})}


def _operation(
    name: str,
    summary: str,
    answers: dict[int, Json],
    faults: tuple[int, ...],
    *parameters: Json,
    body: Json | None = None,
) -> Json:
    problem = {"application/problem+json": {"schema": _named("Problem")}}
    answers = answers | {status: _answer(_FAULTS[status], problem) for status in (400, 401, 403, 404, *faults)}
    return {
        "operationId": name,
        "summary": summary,
        "parameters": list(parameters),
        "responses": {str(status): answer for status, answer in sorted(answers.items())},
        **({"requestBody": {"required": True, "content": body}} if body else {}),
    }


_SCHEMAS = {
    "Record": _object(
        "merged",
        id=_TEXT,
        title=_TEXT,
        version=_NUMBER,
        state={"type": ["string", "null"]},
        changed={"type": "string", "format": "date-time"},
        url=_TEXT,
        merged={"type": "boolean", "description": "The stored bytes hold others' edits too. Fetch them again."},
    ),
    "File": _object(name=_TEXT, size=_NUMBER, type=_TEXT, sha256=_TEXT, url=_TEXT),
    "Problem": _object(
        "problems",
        "clashes",
        title=_TEXT,
        status=_NUMBER,
        detail=_TEXT,
        problems=_list(_object(place=_TEXT, message=_TEXT)),
        clashes=_list(_object(place=_TEXT, yours=_TEXT, stored=_TEXT)),
    ),
}
_RECORD, _FILE = _json(_named("Record")), _json(_named("File"))
_COLLECTION = _parameter("path", "collection", "The collection's name.")
_ID = _parameter("path", "id", "The record's id. It can hold slashes.")
_VERSION = _parameter("query", "version", "An earlier version's number.", {**_NUMBER, "minimum": 1})
_IF_CURRENT = _parameter("header", "If-Match", "Only if the record still has this ETag.")
_CREATED = _answer("The new record.", _RECORD, Location="Its address.", ETag="Its version's tag.")
_PATHS = {
    "/records/{collection}": {
        "parameters": [_COLLECTION],
        "get": _operation(
            "listRecords",
            "Search the records that the user may read. Narrow by a facet with f.FIELD=VALUE.",
            {
                200: _answer(
                    "One page.",
                    _json(_object(total=_NUMBER, records=_list(_named("Record")), next={"type": ["string", "null"]})),
                )
            },
            (),
            _parameter("query", "q", "Words to find."),
            _parameter("query", "query", "A query in JSON, as a search mask makes it."),
            _parameter("query", "sort", '"title" or a sortable field, with "-" before it for descending.'),
            _parameter("query", "deleted", "List the deleted records instead."),
            _parameter("query", "page", "Counted from 1.", {**_NUMBER, "minimum": 1}),
        ),
        "post": _operation("createRecord", "Store a new record.", {201: _CREATED}, (413, 415, 422), body=_XML),
    },
    "/records/{collection}/{id}": {
        "parameters": [_COLLECTION, _ID],
        "get": _operation(
            "getRecord",
            "The record's exact bytes.",
            {200: _answer("The record.", _XML, ETag="This version's tag."), 304: _answer("It has not changed.")},
            (410,),
            _VERSION,
        ),
        "put": _operation(
            "putRecord",
            "Store a new version, merged with those since the one that If-Match names.",
            {200: _answer("The record.", _RECORD, ETag="Absent if the bytes were merged."), 201: _CREATED},
            (409, 410, 412, 413, 415, 422, 428),
            _parameter("header", "If-Match", "The ETag of the version that was changed."),
            _parameter("header", "If-None-Match", "* creates a record with this id instead."),
            body=_XML,
        ),
        "delete": _operation(
            "deleteRecord", "Delete it. Its versions stay.", {204: _answer("Deleted.")}, (410, 412), _IF_CURRENT
        ),
    },
    "/records/{collection}/{id}/state": {
        "parameters": [_COLLECTION, _ID],
        "post": _operation(
            "takeStep",
            "Take a step of the collection's workflow.",
            {200: _answer("The record.", _RECORD)},
            (409, 410, 412, 413, 415, 422),
            _IF_CURRENT,
            body=_json(_object("comment", to=_TEXT, comment=_TEXT) | {"additionalProperties": False}),
        ),
    },
    "/records/{collection}/{id}/-/files": {
        "parameters": [_COLLECTION, _ID],
        "get": _operation(
            "listFiles",
            "The record's files, without those under an embargo.",
            {200: _answer("The files.", _json(_object(files=_list(_named("File")))))},
            (410,),
            _VERSION,
        ),
    },
    "/records/{collection}/{id}/-/files/{name}": {
        "parameters": [_COLLECTION, _ID, _parameter("path", "name", "The file's name. It can hold slashes.")],
        "get": _operation("getFile", "The file's content.", {200: _answer("The file.", _BYTES)}, (409, 410), _VERSION),
        "put": _operation(
            "putFile",
            "Add or replace a file, as a new version. The XML stays as it is.",
            {200: _answer("Replaced.", _FILE), 201: _answer("Added.", _FILE)},
            (410, 412, 413),
            _IF_CURRENT,
            body=_BYTES,
        ),
        "delete": _operation(
            "deleteFile", "Remove a file, as a new version.", {204: _answer("Removed.")}, (410, 412), _IF_CURRENT
        ),
    },
}


def document(title: str, url: str) -> Json:
    return {
        "openapi": "3.1.0",
        "info": {"title": title, "version": "1"},
        "servers": [{"url": url}],
        "security": [{"token": []}, {}],
        "paths": _PATHS,
        "components": {"schemas": _SCHEMAS, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }
