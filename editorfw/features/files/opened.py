"""What ``editorfw edit`` serves: one file, or those below a folder."""

import threading
from pathlib import Path
from typing import NamedTuple

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, Origin
from editorfw.definition.form import Form
from editorfw.document.errors import DocumentError
from editorfw.document.garbage_collector import release_memory
from editorfw.document.parser import Element, parse
from editorfw.edit.snapshots import digest_of
from editorfw.features.files.forms import FileForms, Options, as_definition_error
from editorfw.features.files.index import Index
from editorfw.features.files.list_page import list_page
from editorfw.features.files.tree import Tree
from editorfw.web.links import editor_url

MAX_FORMS = 16

_LARGE = 2**21


class OpenedFile(FileForms):
    def __init__(self, app: Application, options: Options, file: Path) -> None:
        super().__init__(app, options)
        self._form = self.form_for(file)
        # The tree that the form was made from is garbage now, which the first request would add its own to.
        if file.stat().st_size > _LARGE:
            release_memory()

    def form(self, name: str) -> Form:
        return self._form

    def start_page(self, request: Request) -> Response:
        return HTTPSeeOther(editor_url(request, "file"))


class _Kept(NamedTuple):
    form: Form
    #: The names in the record that it was made for.
    names: set[tuple[object, ...]]
    #: Of the bytes that it was last found to fit.
    digest: str


class OpenedFolder(FileForms):
    """Each file is an editor, named by its path."""

    def __init__(self, app: Application, options: Options, folder: Path) -> None:
        super().__init__(app, options)
        self._tree = Tree(folder, app.settings.max_record_size)
        self._index = Index(self._tree, self.schema_for)
        self._kept: dict[Path, _Kept] = {}
        self._lock = threading.Lock()

    def form(self, name: str) -> Form:
        file = self._tree.file(name)
        with self._lock:
            kept = self._kept.get(file)
            # A post belongs to the form that it came from, whatever has become of the file.
            if kept is None or self.app.request.method != "POST":
                kept = self._fitting(kept, file, name)
            self._kept.pop(file, None)
            self._kept[file] = kept
            if len(self._kept) > MAX_FORMS:
                del self._kept[next(iter(self._kept))]
            return kept.form

    def start_page(self, request: Request) -> Response:
        return list_page(request, self._index)

    def _fitting(self, kept: _Kept | None, file: Path, name: str) -> _Kept:
        data = self._tree.read(name)
        digest = digest_of(data)
        if kept and kept.digest == digest:
            return kept
        try:
            root = parse(data)
        except DocumentError as error:
            raise DefinitionError(Diagnostic("error", f"{error.reason}.", Origin(name, error.line or 1))) from None
        if kept and kept.form.root.tag == root.tag and (self.schema(kept.form) or _names(root) <= kept.names):
            return kept._replace(digest=digest)
        # The form is made from a tree of its own.
        names = _names(root)
        del root
        with as_definition_error(name):
            return _Kept(self.form_for(file, name), names, digest)


def _names(root: Element) -> set[tuple[object, ...]]:
    names: set[tuple[object, ...]] = set()
    for element in root.iter("*"):
        if len(element):
            names.update([(element.tag, child.tag) for child in element.iterchildren("*")])
        for name in element.keys():  # noqa: SIM118
            names.add((element.tag, "@", name))
    return names
