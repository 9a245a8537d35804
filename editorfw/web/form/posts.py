"""The post of one of our forms, with its files staged."""

from contextlib import ExitStack

from pyramid.request import Request

from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.users import is_anonymous
from editorfw.definition.controls.file import Attachment
from editorfw.document.encoding import decode_plain_text
from editorfw.edit import tickets
from editorfw.edit.posts import Post
from editorfw.form.input.posts import LOAD
from editorfw.web.form.bodies import read_body

MAX_TEXT_FILE = 4 * 2**20

_CACHE_KEY = "editorfw.post"


def read_post(request: Request) -> Post | None:
    """None for any other request. Raises BadPost and Forged."""
    if request.method != "POST":
        return None
    if _CACHE_KEY not in request.environ:
        request.environ[_CACHE_KEY] = _read(request)
    post: Post | None = request.environ[_CACHE_KEY]
    return post


def _read(request: Request) -> Post | None:
    app = request.editorfw
    with ExitStack() as cleanup:
        body = read_body(request, cleanup)
        if tickets.FIELD not in body.fields:
            return None
        post = Post.of(app, body.fields)
        unreadable, unstored = [], []
        for name, filename, content_type, content in body.files:
            key = None
            with if_disk_allows("an upload") as faults:
                content.finish()
                if not name.startswith(LOAD):
                    key = app.storage.staging.stage(content, anonymous=is_anonymous(app))
            if faults:
                unstored.append(filename)
            elif name.startswith(LOAD):
                text = decode_plain_text(content.path.read_bytes()) if content.size <= MAX_TEXT_FILE else "\0"
                if "\0" in text or text.startswith("%PDF-"):
                    unreadable.append(filename)
                else:
                    post.fields[name.removeprefix(LOAD)] = [text]
            elif key:
                post.fields.setdefault(name, []).insert(0, Attachment.named(filename, content_type, content.size, key))
            else:
                body.refused.append(filename)
        return post._replace(
            refused_files=tuple(body.refused), unreadable_files=tuple(unreadable), unstored_files=tuple(unstored)
        )
