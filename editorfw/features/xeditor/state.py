"""What a page carries besides its controls, so that any worker can make the walk again that made the page."""

import base64
import json
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from editorfw.edit.posts import Fields
from editorfw.edit.snapshots import Snapshots
from editorfw.edit.tickets import Ticket
from editorfw.features.xeditor.document.working import Step, Working
from editorfw.features.xeditor.page.page import Page
from editorfw.form.input.posts import SECRETS, BadPost

STATE, PASSWORDS = "_xed_state", "_xed_passwords"


class State(NamedTuple):
    """Drafts hold it as a list, so a new field goes last and has a default."""

    #: Stands for the elements of the document that the steps start from.
    outline: int
    steps: list[Step]
    #: The number and attribute of each node that holds an upload, and what describes that.
    files: list[list[Any]]
    #: Those in which the record was opened, and in which the page was made.
    record_language: str
    page_language: str
    is_refused: bool
    #: Stands for the names of the page's controls. None if there was no page.
    shape: int | None

    def fields(self, document: Working, ticket: Ticket, snapshots: Snapshots) -> Iterator[tuple[str, str]]:
        """Typed passwords travel apart, so that a draft can leave them out."""
        secret = {document.key(node) for node in document.marks["secret"]}
        passwords = [step for step in self.steps if step[0] == "set" and (step[1], step[2]) in secret] if secret else []
        content = json.dumps(self._replace(steps=[step for step in self.steps if step not in passwords]))
        packed = base64.b85encode(zlib.compress(content.encode())).decode()
        yield STATE, snapshots.seal([ticket.id, ticket.checkpoint, packed])
        if passwords:
            yield from ((PASSWORDS, snapshots.seal([ticket.id, ticket.checkpoint, passwords])), (SECRETS, PASSWORDS))

    @classmethod
    def of(cls, fields: Fields, ticket: Ticket, snapshots: Snapshots) -> Self:
        """Raises BadPost and Forged."""

        def opened(name: str) -> Any:
            content = snapshots.unseal(fields[name][0]) if fields.get(name) else None
            if not isinstance(content, list) or content[:-1] != [ticket.id, ticket.checkpoint]:
                raise BadPost(f"the field {name} is missing, or is that of another form")
            return content[-1]

        if not isinstance(packed := opened(STATE), str):
            raise BadPost(f"the field {STATE} holds something else")
        state = cls(*json.loads(zlib.decompress(base64.b85decode(packed))))
        for step in opened(PASSWORDS) if PASSWORDS in fields else ():
            if ["mark", *step[1:3], "secret"] in state.steps:
                state.steps.append(step)
        return state


def outline_of(document: Working) -> int:
    return zlib.crc32(" ".join(str(element.tag) for element in document.originals).encode())


def shape_of(page: Page) -> int:
    return zlib.crc32(" ".join(page.bound).encode())
