"""URIs with ``{parameters}``. A parameter is data: it cannot steer a URI away from what the definition wrote."""

import posixpath
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple
from urllib.parse import quote

PARAMETER = re.compile(r"\{([^{}\s]+)\}")
FILE_SCHEMES = ("", "webapp", "resource")

_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.\-]*):")
_WRAPPERS = re.compile(r"^(?:xslStyle:[^:]*:|marc:|notnull:|cache:)+", re.IGNORECASE)
# Where scheme or host are still open, the parameter chooses the destination.
_DESTINATION_OPEN = re.compile(r"[\w+.\-]*|/|(?:[A-Za-z]+:)?//[^/?#]*|(?i:https?):/?")
_LEAVES_FOLDER = re.compile(r"(?:^|/)\.|[\\\x00-\x1f]")

Read = Callable[[str], bytes]


class Unavailable(Exception):
    """A URI that gave no document."""


class NotFound(Unavailable):
    pass


class Refused(Unavailable):
    """A URI that may not be used."""


class UnknownScheme(Unavailable):
    pass


class Filled(NamedTuple):
    uri: str
    #: The part whose scheme or host a parameter chose. It needs permission before it is used.
    chosen: str | None = None


class UriTemplate(NamedTuple):
    text: str

    @property
    def parameters(self) -> list[str]:
        return PARAMETER.findall(self.text)

    def is_complete(self, params: Mapping[str, str]) -> bool:
        return all(map(params.get, self.parameters))

    def fill(self, params: Mapping[str, str], *, link: bool = False) -> Filled:
        """Raises Refused. A ``link`` is a URL for the browser rather than a URI to read."""
        if "{" not in self.text:
            return Filled(self.text)
        inner = innermost(self.text)
        outer = self.text.removesuffix(inner)
        first = PARAMETER.search(inner)
        is_open = bool(first and _DESTINATION_OPEN.fullmatch(inner[: first.start()]))
        is_url = link or scheme_of(inner) in ("http", "https", "request")

        def substitute(found: re.Match[str]) -> str:
            value = _required(params, found[1])
            if found.start() == 0:
                return value
            if "?" in inner[: found.start()]:
                return quote(value, safe="")
            return quote(_segment(found[1], value, "/"), safe="") if is_url else _segment(found[1], value)

        outer = PARAMETER.sub(lambda found: _segment(found[1], _required(params, found[1]), ":"), outer)
        inner = PARAMETER.sub(substitute, inner)
        return Filled(outer + inner, inner if is_open else None)


def scheme_of(uri: str) -> str:
    found = _SCHEME.match(uri)
    return found[1].lower() if found else ""


def innermost(uri: str) -> str:
    """The URI that is read in the end, without those that only transform it."""
    return _WRAPPERS.sub("", uri)


def stylesheet_file(name: str) -> str:
    """Its path in ``xsl/``. A definition may leave out the folder and the ending."""
    return name.removeprefix("xsl/").removesuffix(".xsl") + ".xsl"


def read_beside(read: Read, uri: str, file: str) -> tuple[str, bytes]:
    """Reads a URI that ``file`` names. A relative path is looked up beside that file, then in the folder."""
    if not scheme_of(uri) and not uri.startswith("/") and not scheme_of(file):
        beside = posixpath.normpath(posixpath.join(posixpath.dirname(file), uri))
        try:
            return beside, read(f"webapp:{beside}")
        except NotFound:
            if uri.startswith("../"):
                raise
    name = posixpath.normpath(uri.split(":", 1)[-1].lstrip("/")) if scheme_of(uri) in FILE_SCHEMES else uri
    return name, read(uri)


def _required(params: Mapping[str, str], name: str) -> str:
    if not (value := params.get(name)):
        raise Refused(f'the page needs the parameter "{name}"')
    return value


def _segment(name: str, value: str, forbidden: str = "") -> str:
    if _LEAVES_FOLDER.search(value) or (forbidden and forbidden in value):
        raise Refused(f'the parameter "{name}" must be a plain name, but is "{value}"')
    return value
