"""``xslStyle:NAME:URI``, a stylesheet applied to another URI."""

from editorfw.application import current_application
from editorfw.definition.uris import Unavailable
from editorfw.hooks import resolver


@resolver("xslStyle")
def transformed(uri: str) -> bytes:
    names, _, inner = uri.partition(":")[2].partition(":")
    if not inner:
        raise Unavailable("the form is xslStyle:NAME:URI")
    application = current_application()
    data = application.uris.read(inner)
    for name in names.split(","):
        data = application.uris.transform(data, name)
    return data
