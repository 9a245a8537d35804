"""Regular expressions in Java's syntax."""

import re

import regex

# Java keeps the first three to ASCII.
_CLASSES = {
    "d": "0-9",
    "w": "a-zA-Z0-9_",
    "s": r" \t\n\x0b\f\r",
    "h": r"\t\u180e\p{Zs}",
    "v": r"\n\x0b\f\r\x85\u2028\u2029",
}
_POSIX = ("Lower", "Upper", "Alpha", "Digit", "Alnum", "Punct", "Graph", "Print", "Blank", "Cntrl", "XDigit", "Space")
_JAVA_PROPERTIES = {"javaLetterOrDigit": r"[\p{L}\p{Nd}]", "javaSpaceChar": r"\p{Z}", "javaISOControl": r"\p{Cc}"}
_TOKEN = re.compile(
    r"\\Q(?P<quoted>.*?)(?:\\E|$)|\\[pP]\{(?P<property>\w+)\}|\\x\{(?P<hex>[0-9A-Fa-f]+)\}|\\k<(?P<group>\w+)>"
    r"|\\0(?P<octal>[0-3]?[0-7]{1,2})|\\c(?P<control>.)|\\(?P<escaped>.)"
    r"|(?P<open>\[\^?\]?)|(?P<close>\])|(?P<operator>[|~:]|(?<=-)(?<!\\-)-)",
    re.DOTALL,
)


def compile_java(pattern: str) -> regex.Pattern[str]:
    """Raises regex.error."""
    depth = 0

    def translate(found: re.Match[str]) -> str:
        nonlocal depth
        depth = max(0, depth + (found.lastgroup == "open") - (found.lastgroup == "close"))
        # In a class, doubling these is a set operation or a POSIX name to ``regex``, but not to Java.
        return "\\" + found[0] if depth and found.lastgroup == "operator" else _translate(found)

    # Java never folds one character to two, as in "ß" and "SS".
    return regex.compile("(?-f)" + _TOKEN.sub(translate, pattern), regex.VERSION1)


def _translate(found: re.Match[str]) -> str:
    text = found[found.lastgroup or 0]
    match found.lastgroup:
        case "quoted":
            return regex.escape(text, special_only=False)
        case "property":
            return f"[{'^' if found[0][1] == 'P' else ''}{_property(text)}]"
        case "hex" | "octal":
            return rf"\U{min(int(text, 16 if found.lastgroup == 'hex' else 8), 0xFFFFFFFF):08x}"
        case "control":
            return rf"\U{ord(text) ^ 64:08x}"
        case "group":
            return rf"\g<{text}>"
        case "escaped" if text.lower() in _CLASSES:
            return f"[{'^' if text.isupper() else ''}{_CLASSES[text.lower()]}]"
        case "escaped" if text == "e":
            return r"\x1b"
    return found[0]


def _property(name: str) -> str:
    if name in _POSIX:
        return rf"[[[:{name.lower()}:]]&&[\x00-\x7f]]"
    return _JAVA_PROPERTIES.get(name, rf"\p{{{name.removeprefix('java')}}}")
