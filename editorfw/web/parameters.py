"""Numbers as a request gives them, where any text can stand."""

from pyramid.request import Request


def whole_number(text: str, *, digits: int = 9) -> int:
    """0 for anything else, and for a number so long that a database might refuse it."""
    return int(text) if text.isdecimal() and len(text) <= digits else 0


def page_number(request: Request) -> int:
    """Counted from 1."""
    return max(1, whole_number(request.GET.get("page", ""), digits=7))
