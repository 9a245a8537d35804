"""What can be told from the text of an XPath, whatever its version."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

_NAME = r"[^\W\d][\w.-]*"
_TOKEN = re.compile(
    rf"""\(:.*?:\)|"[^"]*"|'[^']*'|\$?(?:(?:{_NAME}|\*):(?!:)(?=[\w*]))?(?:{_NAME}|\*)|\d+\.?\d*|::|//|\.\.|\|\||\S""",
    re.DOTALL,
)
_VARIABLE = re.compile(rf"\$({_NAME}(?::{_NAME})?)")
_IS_NAME = re.compile(rf"(?:{_NAME}:)?{_NAME}")
_FIXED_PATH = re.compile(rf"(^|[(,=|]\s*|\s(?:and|or|in)\s+)((?>(?://?@?(?:{_NAME}:)?{_NAME})+))(?!\s*[\[(/:])")
_WORDS = "and or div mod idiv eq ne lt le gt ge is to in satisfies return then else every some for let union except"
_KEYWORDS = {*_WORDS.split(), "intersect", "castable", "cast", "instance", "treat", "as", "of"}


def tokens(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if not token.startswith("(:")]


def variables(text: str) -> set[str]:
    return {token[1:] for token in tokens(text) if token.startswith("$")}


def functions(text: str) -> set[str]:
    """The names that stand before a bracket, which node tests such as ``text`` do too."""
    names = (name for name, after in pairwise(tokens(text)) if after == "(")
    return {name for name in names if _IS_NAME.fullmatch(name) and name not in _KEYWORDS}


def substituted(text: str, parameters: Mapping[str, str]) -> str:
    return _VARIABLE.sub(lambda found: parameters.get(found[1], found[0]), text) if parameters else text


def _outermost(text: str, brackets: str = "[(") -> Iterator[re.Match[str]]:
    """The tokens that are in none of these brackets."""
    depth, closing = 0, brackets.translate(str.maketrans("[(", "])"))
    for token in _TOKEN.finditer(text):
        if token[0] in brackets or token[0] in closing:
            depth += 1 if token[0] in brackets else -1
        elif not depth and not token[0].startswith("(:"):
            yield token


def selections(pattern: str) -> list[str]:
    """For each alternative of an XSLT pattern, the path that selects from the document all that it matches."""
    bars = [token.start() for token in _outermost(pattern) if token[0] == "|"]
    parts = (pattern[start + 1 : end].strip() for start, end in zip([-1, *bars], [*bars, None], strict=True))
    return [part if re.match(r"[/$]|(?:id|key)\s*\(", part) else f"//{part}" for part in parts]


def with_fixed_paths_named(text: str, names: dict[str, str]) -> str:
    """Puts a variable for each plain path from the root, as in ``@to = //a/@id``. ``names`` gets them, by the path.

    Such a path is then searched for once, and not for each node.
    """
    # Behind these, the root can be that of another document.
    if re.search(r"!(?!=)|/\s*(?:[\w:.-]+\s*)?\((?!\))", text):
        return text
    starts = {token.start() for token in _outermost(text, "[")}

    def named(found: re.Match[str]) -> str:
        if found.start(2) not in starts:
            return found[0]
        return f"{found[1]}${names.setdefault(found[2], f'_fixed{len(names)}')} "

    return _FIXED_PATH.sub(named, text)


def own_steps(text: str) -> set[str]:
    """The attributes (``@name``) and children whose values a test looks at, and "." for the node itself."""
    found = ["", "", *(token[0] for token in _outermost(text, "[")), "", ""]
    steps = set()
    for n, token in enumerate(found[2:-2], 2):
        is_attribute = found[n - 1] == "@"
        start = n - is_attribute
        if found[start - 1] == "/" and found[start - 2] == ".":
            start -= 2
        if found[start - 1] in ("/", "//", "::", "as", "of") or found[start - 2 : start] == ["count", "("]:
            continue
        if token in ("text", "string", "normalize-space", "string-length", "number") and found[n + 1] == "(":
            steps |= {"."} if found[n + 2] == ")" else set()
        elif found[n + 1] in ("(", "::", "/", "//"):
            continue
        elif token == "." or (_IS_NAME.fullmatch(token) and (is_attribute or token not in _KEYWORDS)):
            steps.add("@" * is_attribute + token)
    return steps
