"""``/oai``."""

import re
import time
from urllib.parse import parse_qsl
from xml.sax.saxutils import escape, quoteattr

from pyramid.config import Configurator
from pyramid.request import Request
from pyramid.response import Response

from editorfw.web.errors import add_page

OAI = "http://www.openarchives.org/OAI/2.0/"
MAX_POST = 16_384

#: The protocol's schema would refuse the answer if it repeated such an identifier.
_NO_URI = re.compile(r"%(?![0-9A-Fa-f]{2})|[\[\]#]|^:|^[^A-Za-z/:]+:")


def answer(request: Request) -> Response:
    from editorfw.features.oai.arguments import ProtocolError, checked
    from editorfw.features.oai.metadata import XSI
    from editorfw.features.oai.verbs import VERBS, datestamp

    # Taken first, since a harvester asks for the changes from this moment on next time.
    now, arguments = datestamp(time.time()), {}
    try:
        arguments = checked(_pairs(request))
        verb = arguments["verb"]
        body = f"<{verb}>\n{VERBS[verb](request.editorfw, arguments)}</{verb}>"
    except ProtocolError as error:
        body = f'<error code="{error.code}">{escape(str(error))}</error>'
    if _NO_URI.search(arguments.get("identifier", "")):
        arguments = {name: value for name, value in arguments.items() if name != "identifier"}
    repeated = "".join(f" {name}={quoteattr(value)}" for name, value in arguments.items())
    text = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<OAI-PMH xmlns="{OAI}" xmlns:xsi="{XSI}" xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd">\n'
        f"<responseDate>{now}</responseDate>\n<request{repeated}>{escape(request.path_url)}</request>\n"
        f"{body}\n</OAI-PMH>\n"
    )
    response = Response(text.encode(), content_type="text/xml", charset="UTF-8")
    # A browser would run the XHTML scripts that a record holds.
    response.headers.update({"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff"})
    return response


def _pairs(request: Request) -> list[tuple[str, str]]:
    from editorfw.features.oai.arguments import ProtocolError

    body = request.body_file.read(MAX_POST + 1) if request.method == "POST" else b""
    if len(body) > MAX_POST:
        raise ProtocolError("badArgument", f"A request has at most {MAX_POST} bytes.")
    return [*request.GET.items(), *parse_qsl(body.decode(errors="replace").strip(), keep_blank_values=True)]


def includeme(config: Configurator) -> None:
    add_page(config, "oai", "/oai", answer)
