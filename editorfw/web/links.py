"""URLs for the browser. One that a parameter chooses stays on this site."""

import re
from collections.abc import Iterable, Mapping
from urllib.parse import quote, urlencode, urlsplit

from pyramid.request import Request

from editorfw.definition.uris import Refused, UriTemplate, scheme_of

#: Parameters that are about one request, and not about what is edited.
PASSING = ("_resume", "_at")

_URL_CHARACTERS = "/?:@!$&'()*+,;=%#[]~"


def link(request: Request, template: UriTemplate | str, params: Mapping[str, str]) -> str:
    """A path is taken from the application's root, as in MyCoRe. Raises Refused."""
    filled = (UriTemplate(template) if isinstance(template, str) else template).fill(params, link=True)
    url = quote(filled.uri, _URL_CHARACTERS)
    if scheme_of(url) or url.startswith("//"):
        if filled.chosen is not None and not is_on_site(request, url):
            raise Refused(f'a parameter leads to "{filled.uri}", which is not on this site')
        if scheme_of(url) not in ("", "http", "https", "mailto"):
            raise Refused(f'"{filled.uri}" is not the address of a page')
        return url
    root = quote(request.script_name)
    # A parameter may well hold a path that a page of this site was reached by, prefix included.
    return url if filled.chosen and url.startswith(f"{root}/") else f"{root}/{url.lstrip('/')}"


def is_on_site(request: Request, url: str) -> bool:
    return bool(re.match(rf"(?:https?:)?//{re.escape(urlsplit(request.host_url).netloc)}(?:[/?#]|$)", url, re.I))


def with_query(url: str, pairs: Iterable[tuple[str, str]]) -> str:
    if not (pairs := list(pairs)):
        return url
    url, hash_sign, fragment = url.partition("#")
    return url + ("&" if "?" in url else "?") + urlencode(pairs) + hash_sign + fragment


def own_url(request: Request, *dropped: str) -> str:
    """This page's address, without the parameters that only count once."""
    kept = [(name, value) for name, value in request.GET.items() if name not in ("lang", *PASSING, *dropped)]
    return with_query("/" + request.path.lstrip("/"), kept)


def posting_url(request: Request, edit_id: str) -> str:
    """Not the page's own address: a post there would drop the page from the browser's cache, and with it
    the token by which a correction after Back belongs to the same edit."""
    url = own_url(request)
    return f"{url}{'&' if '?' in url else '?'}_at={quote(edit_id)}"


def editor_url(request: Request, name: str, params: Mapping[str, str] | None = None) -> str:
    return with_query(request.route_path("editorfw.edit", name=name), (params or {}).items())
