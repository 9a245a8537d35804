"""Who may take a package in. It goes past every form and its conditions, so the right to fill one in is not enough."""

from editorfw.app.application import Application
from editorfw.app.permissions import may, require
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import record_subject

_NEEDED = ("create", "read", "edit")


def may_import(app: Application, collection: Collection) -> bool:
    return all(may(app, action, record_subject(collection)) for action in _NEEDED)


def require_import(app: Application, collection: Collection) -> None:
    """Raises Denied."""
    for action in _NEEDED:
        require(app, action, record_subject(collection))
