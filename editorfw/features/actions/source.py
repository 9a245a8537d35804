"""The record as text, and a changed text as the record."""

import re
from collections.abc import Iterator
from itertools import accumulate, zip_longest

from lxml import etree

from editorfw.document.diff import lines_of
from editorfw.document.encoding import Piece, Text
from editorfw.document.errors import DocumentError
from editorfw.document.lineage import Lineage
from editorfw.document.parser import parse_characters
from editorfw.document.record import Record, unix_lines
from editorfw.document.writer.textdiff import changes, differing
from editorfw.edit.checkpoints import Checkpoint
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.save.submission import Rejected
from editorfw.features.actions.refusals import refusal
from editorfw.form.state import Row, Slot, State
from editorfw.form.validation.rules import settle
from editorfw.form.validation.schema import follow
from editorfw.form.view import way_to
from editorfw.render.markup import as_text
from editorfw.render.names import explain, name_of

FIELD = "_source"

_DECLARED = re.compile(r"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']*)["']""")
#: Percent-encoding makes a post of XML about so much larger.
_GROWTH = 2


class Source(str):
    """What ``source`` returns."""

    #: Where the user was in the form.
    line: int | None = None


class IllFormed(Rejected):
    def __init__(self, message: str, line: int | None) -> None:
        super().__init__(message)
        self.line = line


def check_allowed(edit: FormEdit) -> None:
    """Raises Rejected."""
    if not edit.form.shows_source:
        raise refusal(edit, "source_not_offered")


def source_of(edit: FormEdit, place: str = "") -> Source:
    """``place`` is the name of a control or row."""
    check_allowed(edit)
    checkpoint = Checkpoint(edit)
    record, limit = checkpoint.record, edit.app.settings.max_form_size
    if edit.fields and len(record.data) * _GROWTH > limit:
        raise refusal(edit, "source_too_large", limit=edit.app.wording().size(limit // _GROWTH))
    source, (path, scope, row, *_) = Source(unix_lines(record.text.characters)), way_to(edit.state, place)[-1]
    if place and (element := checkpoint.element(row)) is not None:
        own = follow(element, next((field.trail for field in scope.fields if path + field.suffix == place), ()))
        start = record.span(element if own is None else own).start
        source.line = unix_lines(record.text.characters[:start]).count("\n") + 1
    return source


def take_source(edit: FormEdit, text: str) -> None:
    """Raises Rejected, and leaves the edit as it was."""
    check_allowed(edit)
    checkpoint, text = Checkpoint(edit), unix_lines(text).removeprefix("\ufeff")
    if text == unix_lines(checkpoint.record.text.characters):
        return
    try:
        data, lineage = _written(checkpoint.record, text)
        state = checkpoint.read(data)
        if not state.record or _meaning(state.record.text.characters) != _meaning(text):
            raise refusal(edit, "source_unwritable", encoding=Text(data).encoding.upper())
    except DocumentError as error:
        reason, wording = re.sub(r"^not well-formed XML: (?:xml\w+: )?", "", error.reason), edit.app.wording()
        message = wording("source_bad_line" if error.line else "source_bad", line=error.line, reason=reason)
        raise IllFormed(message, error.line) from None
    _check_controls(edit, checkpoint.read(checkpoint.record.data), state)
    # That a "<" has stayed does not prove here that its element has.
    checkpoint.go_on(data, lineage, is_certain=False)


def _written(record: Record, text: str) -> tuple[bytes, Lineage]:
    """What the user has not touched keeps its bytes. Raises DocumentError."""
    _meaning(text)
    old = record.text.characters
    pieces = list(_pieces(record, text))
    before, after = (found[1].lower() if (found := _DECLARED.match(t)) else "utf-8" for t in (old, text))
    if before == after:
        pieces = [record.text.with_references(piece) if isinstance(piece, str) else piece for piece in pieces]
        return record.text.assemble(pieces), Lineage.of(pieces)
    whole = "".join(piece if isinstance(piece, str) else old[piece] for piece in pieces)
    try:
        return whole.encode(after, "xmlcharrefreplace"), Lineage.of(pieces)
    except (LookupError, ValueError):
        raise DocumentError(f'the declared encoding "{after[:40]}" is unknown', 1) from None


def _pieces(record: Record, text: str) -> Iterator[Piece]:
    old, new = lines_of(record.text.characters), lines_of(text)
    starts, position = [0, *accumulate(map(len, old))], 0
    for i, i_end, j, j_end in differing(list(map(unix_lines, old)), new):
        stretch = "".join(old[i:i_end])
        newline = found[0] if (found := re.search(r"\r\n?|\n", stretch)) else record.newline
        for start, end, typed in changes(stretch, "".join(new[j:j_end]).replace("\n", newline)):
            yield from (slice(position, starts[i] + start), typed)
            position = starts[i] + end
    yield slice(position, starts[-1])


def _meaning(text: str) -> bytes:
    """A character reference means another thing in a comment or a CDATA section. Raises DocumentError."""
    if stray := re.search("[\ud800-\udfff]", text):
        raise DocumentError("it has half of a character", text.count("\n", 0, stray.start()) + 1)
    root = parse_characters(text, expand_entities=False)
    parts = [*root.itersiblings(preceding=True), root, *root.itersiblings()]
    return b"".join(etree.tostring(part, encoding="utf-8") for part in parts)


def _check_controls(edit: FormEdit, old: State, new: State) -> None:
    """The text can do nothing to a value that its control would refuse."""
    wording = edit.app.wording()
    before, after = (list(_filled(edit, state)) for state in (old, new))
    locked = ([(slot.field, slot.value) for slot, is_locked in slots if is_locked] for slots in (before, after))
    for was, now in zip_longest(*locked):
        if was != now:
            raise refusal(edit, "source_locked", name=(was or now)[0])
    known = {(slot.field, slot.value) for slot, _ in before}
    for (_, field, row), value in ((slot, slot.value) for slot, _ in after if (slot.field, slot.value) not in known):
        if problem := field.control.problem(value, field.control.empty, edit.blanks.lists.in_row(field, row)):
            reason = as_text(explain(problem, name_of(field, None, "", wording), wording))
            raise refusal(edit, "source_bad", reason=reason.rstrip("."))


def _filled(edit: FormEdit, state: State) -> Iterator[tuple[Slot, bool]]:
    """Each control with a stored value, and whether the user cannot change that. An upload's name is not typed."""
    settle(state, edit.blanks)
    locked_rows: set[Row] = set()
    for path, scope, row in state.walk():
        guarded = {part for guard in row.notes.tripped if guard.kind == "readonly" for part in guard.members}
        guarded.update(scope.parts if row in locked_rows else ())
        for repeat in scope.repeats if guarded else ():
            locked_rows.update(row.rows[repeat.index] if repeat in guarded else ())
        for field, value in zip(scope.fields, row.values, strict=True) if row.original.element is not None else ():
            if value and not field.calculation:
                control = field.control
                yield Slot(path + field.suffix, field, row), field in guarded or control.read_only or control.uploads
