"""Where a form's record comes from, and where the result and the user go afterwards."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from editorfw.definition.access import Access
from editorfw.definition.diagnostics import Origin
from editorfw.definition.labels import Label
from editorfw.definition.tags import Tag
from editorfw.definition.uris import UriTemplate, scheme_of

NEW_PARAMETER = "XSL.editor.source.new"
COLLECTION_NAME = re.compile(r"[A-Za-z0-9][\w-]{0,63}", re.ASCII)
#: For each built-in target, the attributes of which it needs one.
_NEEDED = {
    "servlet": ("name", "url"),
    "url": ("url",),
    "webapp": ("name",),
    "store": ("collection",),
    "search": ("collection",),
    "sql": ("mapping",),
    "mail": ("to",),
}


class Source(NamedTuple):
    uri: UriTemplate
    origin: Origin


class SchemaReference(NamedTuple):
    uri: str
    catalog: str
    #: Which patterns of a Schematron schema count.
    phase: str
    origin: Origin


class Target(NamedTuple):
    type: str
    options: Mapping[str, str]
    origin: Origin

    @property
    def handler(self) -> str:
        """The name under which the function that receives the submission is registered."""
        return self.options["name"] if self.type == "servlet" and self.options.get("name") else self.type


@dataclass(frozen=True, eq=False)
class Definition:
    """What a form has in any language. Never changed once compiled, and shared between requests."""

    file: str
    title: Label
    sources: list[Source]
    cancel_urls: list[UriTemplate]
    targets: list[Target]
    #: Applied to the result, before the targets get it.
    stylesheets: list[str]
    namespaces: Mapping[str, str]
    languages: frozenset[str]
    access: Access
    #: Changes when the controls do, so that a post from an older page can be told.
    fingerprint: str

    @cached_property
    def target(self) -> Target:
        """The one that keeps the record, or else the first."""
        return next((target for target in self.targets if target.type in ("store", "webapp")), self.targets[0])

    def source(self, params: Mapping[str, str]) -> Source | None:
        if params.get(NEW_PARAMETER) == "true":
            return None
        return next((source for source in self.sources if source.uri.is_complete(params)), None)


def sources_of(editor: Tag) -> list[Source]:
    sources = []
    for tag in editor.all("source"):
        uri = tag.get("uri").strip()
        if not uri and (uri := _with_token(tag, "XSL.editor.source.id")) and not scheme_of(uri):
            uri = ("request:" if "?" in uri or uri.startswith("servlets/") else "webapp:") + uri
        if uri:
            sources.append(Source(UriTemplate(uri), tag.origin))
        else:
            tag.warn('<source> has no "uri" and is ignored.')
    return sources


def schemas_of(editor: Tag) -> list[SchemaReference]:
    schemas = []
    for tag in editor.all("schema"):
        uri, catalog, phase = (tag.get(name).strip() for name in ("uri", "catalog", "phase"))
        if not uri:
            tag.error('<schema> needs "uri".')
        schemas.append(SchemaReference(uri, catalog, phase, tag.origin))
    return schemas


def cancel_urls_of(editor: Tag) -> list[UriTemplate]:
    urls = ["{XSL.editor.cancel.url}", *(_with_token(tag, "XSL.editor.cancel.id") for tag in editor.all("cancel"))]
    return [UriTemplate(url) for url in urls if url]


def targets_of(editor: Tag) -> list[Target]:
    keeping = [tag for tag in editor.all("target") if tag.get("type").strip() in ("store", "webapp")]
    for tag in keeping[1:]:
        tag.error(f"only one target can be store or webapp, and there is one at {keeping[0].origin}.")
    return [_target(tag) for tag in editor.all("target")] or [Target("display", {}, editor.origin)]


def _target(tag: Tag) -> Target:
    options = {name: value.strip() for name, value in tag.element.items()}
    kind = options.pop("type", "") or "display"
    needed = _NEEDED.get(kind, ())
    if needed and not any(options.get(name) for name in needed):
        tag.error(f'<target type="{kind}"> needs ' + " or ".join(f'"{name}"' for name in needed) + ".")
    if (
        kind in ("store", "search")
        and options.get("collection")
        and not COLLECTION_NAME.fullmatch(options["collection"])
    ):
        tag.error(f'collection="{options["collection"]}" should consist of letters, digits, "-" and "_".')
    if kind == "url":
        options["method"] = tag.choice("method", ("post", "get"))
        options["format"] = tag.choice("format", ("xml", "name=value"))
    return Target(kind, options, tag.origin)


def first_complete(templates: Iterable[UriTemplate], params: Mapping[str, str]) -> UriTemplate | None:
    return next((template for template in templates if template.is_complete(params)), None)


def _with_token(tag: Tag, parameter: str) -> str:
    """The URL of the 2005 form, in which a token of the author's choice stands for a parameter."""
    url, token = tag.get("url").strip(), tag.get("token")
    return url.replace(token, f"{{{parameter}}}") if token else url
