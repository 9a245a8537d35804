"""Regular expressions in Java's syntax."""

import re

import regex

# Java keeps these classes to ASCII.
_CLASSES = {"d": "0-9", "w": "a-zA-Z0-9_", "s": r" \t\n\x0b\f\r"}
_POSIX = ("Lower", "Upper", "Alpha", "Digit", "Alnum", "Punct", "Graph", "Print", "Blank", "Cntrl", "XDigit", "Space")
_ESCAPE = re.compile(r"\\Q(.*?)(?:\\E|$)|\\([pP])\{(\w+)\}|\\x\{([0-9A-Fa-f]+)\}|\\k<(\w+)>|\\(.)", re.DOTALL)


def compile_java(pattern: str) -> regex.Pattern[str]:
    """Raises regex.error."""
    return regex.compile(_ESCAPE.sub(_translate, pattern), regex.VERSION1)


def _translate(found: re.Match[str]) -> str:
    quoted, kind, name, code, group, letter = found.groups()
    if quoted is not None:
        return regex.escape(quoted, special_only=False)
    if name in _POSIX:
        ascii_only = rf"[[[:{name.lower()}:]]&&[\x00-\x7f]]"
        return ascii_only if kind == "p" else f"[^{ascii_only}]"
    if code:
        return rf"\U{int(code, 16):08x}"
    if group:
        return rf"\g<{group}>"
    if letter and letter.lower() in _CLASSES:
        return f"[{'^' if letter.isupper() else ''}{_CLASSES[letter.lower()]}]"
    return found[0]
