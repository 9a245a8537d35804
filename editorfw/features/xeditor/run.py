"""A form at work on one document: its walks, its input, and the result."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from lxml import etree

from editorfw.definition.controls.file import Attachment
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.uris import Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.document.record import check_depth
from editorfw.features.xeditor.document.builder import Builder
from editorfw.features.xeditor.document.expressions import Evaluator, Runaway
from editorfw.features.xeditor.document.nodes import Node, element_of
from editorfw.features.xeditor.document.result import Result
from editorfw.features.xeditor.document.working import Names, Working
from editorfw.features.xeditor.form import XedForm
from editorfw.features.xeditor.page.controls import TYPED
from editorfw.features.xeditor.page.page import Binding, Findings, Page, Rule
from editorfw.features.xeditor.page.walk import Walk
from editorfw.features.xeditor.posts import Taker
from editorfw.features.xeditor.resources.site import Site
from editorfw.features.xeditor.validation import Validator
from editorfw.form.input.posts import Posted
from editorfw.render.markup import as_text

#: MyCoRe's own post-processors, which only apply the stylesheet.
PLAIN_PROCESSORS = ("", "org.mycore.frontend.xeditor.MCRPostProcessorXSL")


class Run:
    def __init__(self, form: XedForm, data: bytes | None, *, is_stored: bool, language: str) -> None:
        """The stylesheets around the record always run in ``language``. Raises DocumentError and Unavailable."""
        self.form, self.site, self.data, self.language = form, form.site, data, language
        self._is_transformed = any(layer.stylesheets for layer in form.layers)
        original = None
        if data is not None:
            with self.speaking(language):
                check_depth(original := parse(self.site.through(form.layers, data)))
            # A stylesheet that gives the record another ID makes a new one from it, such as a copy.
            is_stored &= (
                not self._is_transformed
                or (stored := parse(data)).tag != original.tag
                or stored.get("ID") == original.get("ID")
            )
            declarations: Iterable[Any] = etree.iterwalk(original, events=("start-ns",))
            for _, (prefix, uri) in declarations:
                self.site.namespaces.setdefault(str(prefix or "xml"), str(uri))
        self.document = Working(original, is_stored=is_stored and data is not None)
        self.evaluator = Evaluator(self.document.root, self.site, self._id_of)
        self.builder = Builder(self.document, self.evaluator)
        self.files: dict[Node, Attachment] = {}
        self._salt = hashlib.sha256(data or b"").hexdigest()[:6]
        self._page: Page | None = None
        #: Whether the values of the page have been written into the document.
        self.is_taken = False
        #: How long the log was before the last walk, which makes the rest again.
        self.steps_before_walk = 0

    def walk(self, findings: Findings | None = None) -> Page:
        """Raises DefinitionError and DocumentError."""
        self.steps_before_walk, self.is_taken = len(self.document.log), False
        self._page = Walk(self.site, self.document, self.evaluator, findings).run(self.form.part)
        self._page.finish(self.document, self.names())
        return self._page

    @property
    def page(self) -> Page:
        return self._page or self.walk()

    def page_to_show(self, findings: Findings | None) -> Page:
        return self.walk(findings) if self.is_taken or findings else self.page

    def taken_page(self) -> Page:
        """Without a post, each control gives what a browser would post for it untouched."""
        if self._page is None or not self.is_taken:
            self.take({}, is_whole=False)
        return self.page

    def forget_page(self) -> None:
        self._page = None

    def names(self) -> Names:
        return Names(self.site.namespaces)

    def take(self, posted: Posted, *, is_whole: bool) -> list[tuple[str, str]]:
        """Returns the values that were not on offer."""
        (taker := Taker(self.document, self.builder, self.files)).take(self.page, posted, is_whole=is_whole)
        self.is_taken = True
        return taker.unoffered

    def validate(self) -> Findings:
        rules = self.taken_page().rules.values()
        with self._deciding():
            return Validator(self.site, self.evaluator, self._message_of).check(rules)

    def result(self) -> bytes:
        """Raises DefinitionError."""
        page = self.taken_page()
        if not self.document.has_root:
            raise DefinitionError(
                Diagnostic("error", "the form binds nothing, so there is no document.", self.form.part.origin)
            )
        typed = [control.nodes[0] for control in page.controls if control.kind in TYPED and control.nodes]
        rows = {element_of(row.node) for row in page.rows}
        process = self._process if page.processors else None
        result = Result(self.document, self.evaluator, list(page.cleanup.values()), rows, typed, process)
        with self._deciding(), self.speaking(self.language):
            if self.data is None or not self.document.is_stored:
                return result.of_new()
            return result.of_stored(self.data, is_transformed=self._is_transformed)

    def note_missing_processors(self) -> None:
        for owner, stylesheet, part in self.page.processors:
            self.site.origin = part.origin
            try:
                _processor(self.site, owner)
                if stylesheet:
                    self.site.stylesheet(stylesheet)
            except Unavailable as error:
                self.site.note(str(error), refuses_saving=True)

    @contextmanager
    def speaking(self, language: str) -> Iterator[None]:
        before, self.site.language = self.site.language, language
        try:
            yield
        finally:
            self.site.language = before

    @contextmanager
    def _deciding(self) -> Iterator[None]:
        self.site.is_deciding = True
        try:
            yield
        except (Runaway, Unavailable, DocumentError) as error:
            raise DefinitionError(Diagnostic("error", f"{str(error).rstrip('.')}.", self.site.origin)) from None
        finally:
            self.site.is_deciding = False

    def _process(self, root: Element) -> Element:
        for owner, stylesheet, part in self.page.processors:
            self.site.origin = part.origin
            # MyCoRe's classes do their own work first, and then call their parent, which applies the stylesheet.
            if function := _processor(self.site, owner):
                tree = function(root.getroottree())
                if not isinstance(tree, etree._ElementTree | Element):
                    raise Unavailable(f'the post-processor "{owner}" gave {type(tree).__name__}, not a tree')
                root = tree if isinstance(tree, Element) else tree.getroot()
            if stylesheet:
                root = parse(self.site.transform(self.site.stylesheet(stylesheet), etree.tostring(root), {}))
        return root

    def _message_of(self, rule: Rule, node: Node | None) -> str:
        walk = Walk(self.site, self.document, self.evaluator, None)
        walk.binding, walk.scope = rule.binding if node is None else Binding([node]), rule.scope
        key = rule.attributes.get("i18n")
        content = [self.site.translate(walk.filled(key))] if key else rule.part.children
        html = "".join(piece for piece in walk.captured(content) if isinstance(piece, str)).strip()
        self.site.origin = rule.part.origin
        return html if as_text(html) else ""

    def _id_of(self, node: Node) -> str:
        """The same while rows move, and unlike those that earlier versions of the record have got."""
        number = self.document.numbers.get(element := element_of(node), f"r{element.sourceline}")
        return f"x{self._salt}-{number}" + ("" if node is element else f"-{str(node[1]).rpartition('}')[2]}")


def _processor(site: Site, owner: str) -> Callable[..., object] | None:
    """Raises Unavailable."""
    if owner not in PLAIN_PROCESSORS and owner not in site.app.hooks.functions:
        raise Unavailable(f'no function "{owner}" is registered as this post-processor')
    return site.app.hooks.functions.get(owner)
