"""Spells start tags, with the namespace declarations that they need where they now stand."""

import re
from itertools import count

from editorfw.document import spans
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE, local_name, namespace_of
from editorfw.document.record import Record, attribute_name
from editorfw.document.writer.serializer import Namespaces, Speller
from editorfw.document.writer.values import Splice, attribute_splices

_QNAME = re.compile(r"\s*([^\W\d][\w.-]*):[^\W\d][\w.-]*\s*")


class StartTag:
    """``scope`` holds the prefixes that count in the element, and ``added`` the declarations that it gains."""

    def __init__(self, record: Record, speller: Speller, outer: Namespaces) -> None:
        self._record, self._speller = record, speller
        self.scope = dict(outer)
        self.added = ""
        self._own: set[str | None] = set()

    def of_new(self, new: Element) -> tuple[str, str]:
        """The name, and all that follows it in the tag."""
        name = self.name(new)
        attributes = self._attributes(new, list(new.keys()), '"')
        self._declare_prefixes_of(new)
        return name, self.added + attributes

    def carry(self, old: Element) -> None:
        """Declares what the bytes of an element have relied on in their old place."""
        characters, span, parent = self._record.text.characters, self._record.span(old), old.getparent()
        for found in spans.attributes(characters, span):
            if found[1] == "xmlns" or found[1].startswith("xmlns:"):
                self._own.add(prefix := found[1].partition(":")[2] or None)
                self.scope[prefix] = old.nsmap.get(prefix, "")
        for prefix, uri in {None: "", **({} if parent is None else parent.nsmap)}.items():
            if prefix not in self._own and self.scope.get(prefix, "") != uri:
                source = characters[span.start : span.end]
                if f"{prefix}:" in source if prefix else re.search(r"<[^\s:/>!?]+[\s/>]", source):
                    self._declare(prefix, uri)

    def changes(self, old: Element, new: Element) -> tuple[str, list[Splice]]:
        """The name, and what makes the old start tag the new one."""
        characters, span = self._record.text.characters, self._record.span(old)
        end, quote, splices = spans.name_end(characters, span), '"', []
        name = characters[span.start + 1 : end]
        if old.tag != new.tag:
            name = self._renamed(old, new, name)
            splices.append(Splice(span.start + 1, end, [name]))
        before, after = dict(old.items()), dict(new.items())
        for found in spans.attributes(characters, span):
            end, quote, attribute = found.end(), found[2][0], attribute_name(found[1], old.nsmap)
            if attribute in before and attribute not in after:
                splices.append(Splice(*found.span()))
            elif attribute in before and after[attribute] != before[attribute]:
                if self._record.value(old, attribute) != before[attribute]:
                    reason = f'the attribute "{found[1]}" holds an entity of its DTD, which a change would lose'
                    raise DocumentError(reason, old.sourceline)
                splices += attribute_splices(self._record, found.span(2), after[attribute], self._speller)
        attributes = self._attributes(new, [attribute for attribute in after if attribute not in before], quote)
        self._declare_prefixes_of(new)
        return name, [*splices, Splice(end, end, [self.added + attributes])]

    def name(self, new: Element) -> str:
        uri = namespace_of(str(new.tag))
        if not uri and self.scope.get(None):
            self._declare(None, "")
        prefix = self._prefix(uri, new.prefix, may_be_default=True) if uri else None
        return self._writable(":".join(filter(None, (prefix, local_name(str(new.tag))))))

    def _renamed(self, old: Element, new: Element, spelled: str) -> str:
        if namespace_of(str(old.tag)) == namespace_of(str(new.tag)):
            return self._writable(spelled.removesuffix(local_name(str(old.tag))) + local_name(str(new.tag)))
        return self.name(new)

    def _attributes(self, new: Element, names: list[str], quote: str) -> str:
        spelled = ""
        for name in names:
            uri, value = namespace_of(name), self._speller.attribute_value(new.get(name, ""), quote)
            wanted = next((prefix for prefix, bound in new.nsmap.items() if prefix and bound == uri), None)
            prefix = "xml" if uri == XML_NAMESPACE else self._prefix(uri, wanted, may_be_default=False) if uri else None
            spelled += f" {self._writable(':'.join(filter(None, (prefix, local_name(name)))))}={quote}{value}{quote}"
        return spelled

    def _declare_prefixes_of(self, new: Element) -> None:
        """Those that it declares for namespaces unknown here, and those that its values use, as ``xsi:type`` does."""
        parent = new.getparent()
        inherited = {} if parent is None else parent.nsmap
        used = {found[1] for value in (new.text or "", *new.values()) if (found := _QNAME.fullmatch(value))}
        for prefix, uri in new.nsmap.items():
            is_news = inherited.get(prefix) != uri and prefix not in self.scope and uri not in self.scope.values()
            if prefix and (is_news or (prefix in used and prefix not in self.scope)):
                self._declare(prefix, uri)

    def _prefix(self, uri: str, wanted: str | None, *, may_be_default: bool) -> str | None:
        usable = [prefix for prefix, bound in self.scope.items() if bound == uri and (prefix or may_be_default)]
        if usable:
            return wanted if wanted in usable else usable[0]
        is_free = (may_be_default and None not in self._own) if wanted is None else wanted not in self.scope
        numbered = (f"{wanted or 'ns'}{n}" for n in count(2))
        prefix = wanted if is_free else next(name for name in numbered if name not in self.scope)
        self._declare(prefix, uri)
        return prefix

    def _declare(self, prefix: str | None, uri: str) -> None:
        self._own.add(prefix)
        self.scope[prefix] = uri
        self.added += f' xmlns{f":{prefix}" if prefix else ""}="{self._speller.attribute_value(uri)}"'

    def _writable(self, name: str) -> str:
        if not self._record.text.can_encode(name):
            raise DocumentError(f'the name "{name}" cannot be written in {self._record.text.encoding.upper()}')
        return name
