"""Refuses to show a form that could not be posted."""

from urllib.parse import quote_plus

from editorfw.application import current_application
from editorfw.form.state import State
from editorfw.web.failures import Failure

MAX_CONTROLS = 200_000

#: No record gives a post of more than this many times its own size, short of absurd paths.
_GROWTH = 500
#: For the token, and for each field of a multipart post.
_FIXED_BYTES, _PART_BYTES = 1024, 120


def check_submittable(state: State) -> None:
    limit = current_application().settings.max_form_size
    if state.record is None or len(state.record.data) * _GROWTH < limit:
        return
    size = count = 0
    for path, scope, row in state.walk():
        count += len(scope.editable)
        for field in scope.editable:
            name, text = path + field.suffix, "".join(row.values[field.index])
            # In the worst case, each byte is percent-encoded.
            size += 3 * (len(name) + len(text.encode()) + text.count("\n")) + _PART_BYTES * state.form.has_uploads
    if count > MAX_CONTROLS:
        raise Failure(413, "source", f"its form would have {count:,} controls, and the limit is {MAX_CONTROLS:,}")
    if size + _FIXED_BYTES > limit and _exact_size(state) + _FIXED_BYTES > limit:
        raise Failure(413, "source", f"its form would be larger than the limit of {limit:,} bytes (max_form_size)")


def _exact_size(state: State) -> int:
    texts = (slot.name + "".join(slot.value).replace("\n", "\r\n") for slot in state.slots())
    if state.form.has_uploads:
        return sum(len(text.encode()) + _PART_BYTES for text in texts)
    return sum(len(quote_plus(text)) + 2 for text in texts)
