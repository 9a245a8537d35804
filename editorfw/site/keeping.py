"""What ``store`` and ``webapp`` share: merging with others' saves, and remembering the form's own."""

from typing import NamedTuple, Self

from editorfw.application import current_application
from editorfw.document.merging import merge
from editorfw.site.visitors import is_anonymous
from editorfw.submission import Clashing, Submission

_KIND = "kept"


class Earlier(NamedTuple):
    """What this form has submitted before, and where that went."""

    place: str
    data: bytes

    @classmethod
    def of(cls, submission: Submission) -> Self | None:
        if (entry := current_application().storage.transients.get(_KIND, submission._edit.key)) is None:
            return None
        place, _, data = entry.content.partition(b"\0")
        return cls(place.decode(), data)


def remember(submission: Submission, place: str) -> None:
    content = place.encode() + b"\0" + submission.data
    current_application().storage.transients.put(
        _KIND, submission._edit.key, content, anonymous=is_anonymous(submission.request)
    )


def merged(submission: Submission, earlier: Earlier | None, current: bytes | None) -> bytes:
    """The user's changes on top of what is there now. Raises Clashing, and what the edit's check raises."""
    if current is None:
        return submission.data
    edit = submission._edit
    # After Back, only what has changed since the form's last save is new.
    result = merge(earlier.data if earlier else edit.base(), submission.data, current, edit.roles, edit.choices)
    if result.clashes:
        raise Clashing(result.clashes)
    edit.check(result.data, submission.data, current)
    return result.data
