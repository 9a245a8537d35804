"""Runs stylesheets beyond XSLT 1.0 with SaxonC-HE, if that extra is installed.

Saxon cannot call back into Python. So a run notes each document and function result that it lacks, and is repeated
with the answers until it lacks none.
"""

import json
import re
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.sax.saxutils import quoteattr

from lxml import etree

from editorfw.definition.diagnostics import Origin
from editorfw.definition.uris import Unavailable
from editorfw.document.parser import parse
from editorfw.features.xeditor.document.syntax import LITERAL
from editorfw.features.xeditor.resources.stylesheets import Host, Stylesheet, answer
from editorfw.features.xeditor.resources.xslt_versions import XSL, is_expression

INSTALL = 'pip install "editorfw[xslt3]"'
MAX_ROUNDS = 200

_OWN = "Q{urn:editorfw:saxon}"
_READING = r"(?<![\w.\-$:])(?:fn:)?(document|doc|doc-available)(?=\s*\()"
_UNGUARDED = re.compile(
    r"xsl:(result-document|source-document|evaluate|merge-source|use-package)|"
    r"(fn:)?(unparsed-text[a-z\-]*|(uri-)?collection|json-doc|transform|function-lookup|(available-)?environment-\w+)\(\)"
)
_QUESTION = re.compile(r"editorfw-asks:(\S+)")
_FAILURE = re.compile(r"editorfw-fails:(\S+)")
# Errors are caught, as Saxon would print those of each round that still lacks an answer.
_LIBRARY = f"""
<xsl:template name="editorfw-main" xmlns:err="http://www.w3.org/2005/xqt-errors">
  <xsl:try><xsl:apply-templates select="."/>
    <xsl:catch>
      <xsl:variable name="facts" select="($err:module, '')[1], ($err:line-number, 1)[1], $err:description"/>
      <xsl:message select="'editorfw-fails:' || encode-for-uri(string-join($facts, ' '))"/>
    </xsl:catch>
  </xsl:try>
</xsl:template>
<xsl:param name="editorfw-answers"/>
<xsl:variable name="{_OWN}known" select="parse-json($editorfw-answers)"/>
<xsl:function name="{_OWN}ask" cache="yes"><xsl:param name="key"/>
  <xsl:variable name="question" select="encode-for-uri($key)"/>
  <xsl:variable name="found" select="${_OWN}known?($question)"/>
  <xsl:if test="empty($found)"><xsl:message select="'editorfw-asks:' || $question"/></xsl:if>
  <xsl:sequence select="$found?items?* ! (?value, parse-xml(?document), parse-xml(?element)/*)"/>
  <xsl:if test="exists($found?fault)"><xsl:sequence select="error((), $found?fault)"/></xsl:if>
</xsl:function>
<xsl:function name="{_OWN}call"><xsl:param name="words"/>
  <xsl:sequence select="{_OWN}ask(serialize($words, map {{'method': 'json'}}))"/>
</xsl:function>
<xsl:function name="{_OWN}document"><xsl:param name="uris"/>
  <xsl:sequence select="$uris ! {_OWN}call(['', string(.)])"/>
</xsl:function>
<xsl:function name="{_OWN}doc"><xsl:param name="uri"/><xsl:sequence select="{_OWN}document($uri)"/></xsl:function>
<xsl:function name="{_OWN}doc-available"><xsl:param name="uri"/>
  <xsl:try select="exists({_OWN}document($uri))"><xsl:catch select="false()"/></xsl:try>
</xsl:function>
"""


@cache
def is_installed() -> bool:
    return find_spec("saxonche") is not None


def refused(stylesheet: Stylesheet) -> list[tuple[str, Origin]]:
    beyond = stylesheet.beyond(only_reached=False) if stylesheet.beyond() else ()
    return [(construct, origin) for construct, origin in beyond if _UNGUARDED.fullmatch(construct)]


def run(stylesheet: Stylesheet, data: bytes, parameters: Mapping[str, str], host: Host) -> bytes:
    """Raises Unavailable and DocumentError."""
    if not is_installed():
        construct, origin = stylesheet.beyond()[0]
        raise Unavailable(f"{origin}: {construct} needs more than XSLT 1.0. Rewrite it, or run `{INSTALL}`")
    for construct, origin in refused(stylesheet):
        raise Unavailable(f"{origin}: {construct} would reach past the application, and is not run")
    source = etree.tostring(parse(data), encoding="unicode")
    answers: dict[str, object] = {}
    for _ in range(MAX_ROUNDS):
        given = {**parameters, "editorfw-answers": json.dumps(answers)}
        result, error, questions = _thread().submit(_transform, stylesheet, source, given).result()
        if not (questions := questions - answers.keys()):
            if error:
                raise Unavailable(f"the stylesheet {stylesheet.names[-1]} failed: {' '.join(error.split())[:500]}")
            return result.encode()
        answers |= {question: _answer(question, host) for question in questions}
    raise Unavailable(f"the stylesheet {stylesheet.names[-1]} keeps asking for further documents")


def _answer(question: str, host: Host) -> object:
    uri, name, *arguments = json.loads(unquote(question))
    try:
        found = answer(host, uri, name, arguments) if uri else parse(host.document(name)).getroottree()
    except Unavailable as error:
        return {"fault": str(error)}
    items = found if isinstance(found, list) else [] if found is None else [found]
    return {"items": list(map(_item, items))}


def _item(value: object) -> dict[str, object]:
    if isinstance(value, etree._Element | etree._ElementTree):
        kind = "element" if isinstance(value, etree._Element) else "document"
        return {kind: etree.tostring(value, encoding="unicode", with_tail=False)}
    return {"value": value if isinstance(value, bool | int | float) else str(value)}


@cache
def _thread() -> ThreadPoolExecutor:
    """Saxon's objects belong to the thread that has made them."""
    return ThreadPoolExecutor(1, "saxon")


@cache
def _processor() -> Any:
    from saxonche import PySaxonProcessor

    processor = PySaxonProcessor(license=False)
    processor.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file")
    processor.set_configuration_property("http://saxon.sf.net/feature/recoveryPolicyName", "recoverSilently")
    return processor


def _transform(stylesheet: Stylesheet, source: str, parameters: Mapping[str, str]) -> tuple[str, str, set[str]]:
    """The result, the error, and the questions."""
    from saxonche import PySaxonApiError

    processor, result, error = _processor(), "", ""
    with tempfile.TemporaryDirectory() as folder:
        (messages := Path(folder, "messages")).touch()
        try:
            executable = _compiled(stylesheet)
            executable.clear_parameters()
            for name, value in parameters.items():
                executable.set_parameter(name, processor.make_string_value(value, encoding="utf-8"))
            executable.set_save_xsl_message(True, str(messages))
            node = processor.parse_xml(xml_text=source, encoding="utf-8")
            executable.set_global_context_item(xdm_item=node)
            result = executable.call_template_returning_string("editorfw-main") or ""
        except PySaxonApiError as failure:
            error = str(failure)
        said = messages.read_text(encoding="utf-8", errors="replace")
    if caught := _FAILURE.search(said):
        url, line, error = f"{unquote(caught[1])} ".split(" ", 2)
        places = (f"xsl/{name}:{line}: " for name, file in _files(stylesheet).items() if url.endswith(f"/{file}"))
        error = next(places, "") + error
    return result, error, set(_QUESTION.findall(said))


def _files(stylesheet: Stylesheet) -> dict[str, str]:
    """For each module, the name of the copy that Saxon reads."""
    return {
        module.name: f"{n}-{re.sub(r'[^A-Za-z0-9.-]', '_', module.name)}" for n, module in enumerate(stylesheet.modules)
    }


@lru_cache(maxsize=32)
def _compiled(stylesheet: Stylesheet) -> Any:
    files = _files(stylesheet)
    stubs = []
    for uri, name in {(uri, name) for uri, name, _ in stylesheet.calls(only_reached=False)}:
        for count in range(6):
            own = "".join(f'<xsl:param name="a{n}"/>' for n in range(count))
            words = ", ".join([f"'{uri}'", f"'{name}'", *(f"string-join($a{n}, ';')" for n in range(count))])
            body = f"<xsl:sequence select={quoteattr(f'{_OWN}call([{words}])')}/>"
            stubs.append(f"<xsl:function name={quoteattr(f'Q{{{uri}}}{name}')}>{own}{body}</xsl:function>")
    imports = "".join(f'<xsl:import href="{files[name]}"/>' for name in stylesheet.names)
    mode = '<xsl:mode on-no-match="shallow-copy"/>' * stylesheet.copies_by_default
    output = '<xsl:output method="xml" encoding="UTF-8" indent="no"/>'
    with tempfile.TemporaryDirectory() as folder:
        for module in stylesheet.modules:
            root = module.linked(files.__getitem__)
            for element in root.iter("*"):
                for key, value in element.items():
                    if is_expression(element, str(key)) or "{" in value:
                        element.set(key, re.sub(f"{LITERAL.pattern}|{_READING}", _redirected, str(value)))
            Path(folder, files[module.name]).write_bytes(etree.tostring(root, encoding="UTF-8"))
        content = imports + mode + output + _LIBRARY + "".join(stubs)
        (top := Path(folder, "top.xsl")).write_text(
            f'<xsl:stylesheet version="3.0" xmlns:xsl="{XSL}">{content}</xsl:stylesheet>', "utf-8"
        )
        return _processor().new_xslt30_processor().compile_stylesheet(stylesheet_file=str(top))


def _redirected(found: re.Match[str]) -> str:
    return _OWN + found[1] if found[1] else found[0]
