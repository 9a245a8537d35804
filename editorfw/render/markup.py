"""Text that is known to be safe HTML, and the ways to get it."""

import html
import re

import nh3

_FORMATTING = (
    "a abbr b big blockquote br center code dd div dl dt em font h1 h2 h3 h4 h5 h6 hr i img kbd li ol p pre q s small "
    "span strong sub sup table tbody td th thead tr tt u ul"
)
# Only these make a label HTML. "a < b" and "<title>" stay text.
_LOOKS_LIKE_HTML = re.compile(rf"</?(?:{_FORMATTING.replace(' ', '|')}|script|style)(?:\s[^<>]*)?/?>|&#?\w+;", re.I)
_ATTRIBUTES = {"*": {"class", "dir", "lang", "title"}, "a": {"href", "target"}, "img": {"alt", "src"}}
_TAG = re.compile(r"<[^>]*>")
_SPECIAL = re.compile(r"[&<>\"'\x00-\x08]")
_CONTROL = re.compile(r"[\x00-\x08]")


class Html(str):
    __slots__ = ()

    def __html__(self) -> str:
        return str(self)


def escape(text: str) -> str:
    """Also drops the control characters with which stencils mark their holes."""
    return html.escape(_CONTROL.sub("", text)) if _SPECIAL.search(text) else text


def formatted(text: str) -> Html:
    """A label or message, with its formatting and nothing that runs."""
    if not _LOOKS_LIKE_HTML.search(text):
        return Html(escape(text))
    return Html(_CONTROL.sub("", nh3.clean(text, tags=set(_FORMATTING.split()), attributes=_ATTRIBUTES)))


def as_text(markup: str) -> str:
    return " ".join(html.unescape(_TAG.sub(lambda tag: " " if tag[0].startswith("<br") else "", markup)).split())
