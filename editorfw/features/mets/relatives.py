"""Which file a stub stands for: an anchor, a year, or a volume."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.features.mets.structure.document import HREF, MPTR, ROOT, Mets, is_stub

_NAME = re.compile(r"(?P<stem>.*?)(?:_anchor|_year)?(?P<ending>\.xml)?", re.DOTALL)


class Relative(NamedTuple):
    name: str
    mets: Mets
    #: The one that the stub stands for.
    division: Element


def address_in(stub: Element) -> str:
    pointer = stub.find(MPTR)
    return "" if pointer is None else pointer.get(HREF, "").strip()


def relative_of(stub: Element, own_name: str, read: Callable[[str], bytes | None]) -> Relative | None:
    """``read`` gives a file beside this one by its name."""
    for name in _candidates(address_in(stub), own_name):
        try:
            root = None if name == own_name or (data := read(name)) is None else parse(data)
        except DocumentError:
            continue
        if root is None or root.tag != ROOT or not (address_in(stub) == name or _is_only(stub)):
            continue
        for division in (mets := Mets(root)).divisions:
            if division.get("TYPE") == stub.get("TYPE") and not is_stub(division):
                return Relative(name, mets, division)
    return None


def _candidates(address: str, own_name: str) -> Iterator[str]:
    if re.fullmatch(r"[^./\\:][^/\\:]*", address):
        yield address
    if parts := _NAME.fullmatch(own_name):
        yield from (f"{parts['stem']}{suffix}{parts['ending'] or ''}" for suffix in ("_anchor", "_year", ""))


def _is_only(stub: Element) -> bool:
    """Of several volumes, nothing says which is the one that lies beside the anchor."""
    divisions = (pointer.getparent() for pointer in stub.getroottree().iter(MPTR))
    return sum(each is not None and each.get("TYPE") == stub.get("TYPE") for each in divisions) == 1
