"""Where things stand in the text of a document that is known to be well-formed."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_QUOTED = r""""[^"]*+"|'[^']*+'"""
_REMARK = r"<!--.*?-->|<\?.*?\?>"
_CDATA = r"<!\[CDATA\[.*?\]\]>"
_DOCTYPE = rf"""<!DOCTYPE(?:[^\[>"']++|{_QUOTED}|\[(?:{_REMARK}|{_QUOTED}|[^\]])*+\])*+>"""
_PROLOG = re.compile(rf"(?:\s++|{_REMARK}|{_DOCTYPE})*+", re.DOTALL)
_TAG = re.compile(rf"""<(?:(/)[^>]*+>|([^!?])(?:[^>"']++|{_QUOTED})*+>)|{_REMARK}|{_CDATA}""", re.DOTALL)
_NAME = re.compile(r"<[^ \t\r\n/>]+")
_ATTRIBUTE = re.compile(rf"[ \t\r\n]+([^ \t\r\n=]+)[ \t\r\n]*=[ \t\r\n]*({_QUOTED})")

#: One piece of content that is not an element: a comment, instruction, CDATA section, reference or plain run.
CONTENT_UNIT = re.compile(rf"{_REMARK}|{_CDATA}|&[^;]+;|[^<&]+", re.DOTALL)
REMARK_TO_LINE_END = re.compile(r"(?:[ \t]*<!--(?:(?!-->).)*-->)*[ \t]*(?=[\r\n])")


class Span(NamedTuple):
    """The offsets of an element. In an empty-element tag, the last three are equal."""

    start: int
    content_start: int
    content_end: int
    end: int


def prolog_end(characters: str) -> int:
    prolog = _PROLOG.match(characters)
    return prolog.end() if prolog else 0


def element_spans(characters: str) -> list[list[int]]:
    """The four offsets of every element, in document order."""
    spans: list[list[int]] = []
    unclosed: list[list[int]] = []
    for tag in _TAG.finditer(characters, prolog_end(characters)):
        if tag.lastindex == 1:
            unclosed.pop()[2:] = tag.span()
        elif tag.lastindex == 2:
            start, end = tag.span()
            spans.append(span := [start, end, end, end])
            if characters[end - 2] != "/":
                unclosed.append(span)
    return spans


def name_end(characters: str, span: Span) -> int:
    name = _NAME.match(characters, span.start)
    return name.end() if name else span.start


def attributes(characters: str, span: Span) -> Iterator[re.Match[str]]:
    """Each attribute with the space before it. Group 1 is its name, group 2 its value in quotes."""
    position = name_end(characters, span)
    while found := _ATTRIBUTE.match(characters, position, span.content_start):
        yield found
        position = found.end()
