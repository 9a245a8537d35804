"""Edit XML records in the browser without changing a byte that the user did not edit."""

import warnings
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from editorfw.app.permissions import Denied as Denied
    from editorfw.app.session import bind_session as bind_session
    from editorfw.app.session import current_session as current_session
    from editorfw.cli.own_commands import command as command
    from editorfw.definition.controls.custom import Control as Control
    from editorfw.definition.controls.custom import control as control
    from editorfw.definition.uris import NotFound as NotFound
    from editorfw.document.preservation import preserve as preserve
    from editorfw.edit.save.submission import Rejected as Rejected
    from editorfw.edit.save.submission import Submission as Submission
    from editorfw.features.store.events import RecordDeleted as RecordDeleted
    from editorfw.features.store.events import RecordSaved as RecordSaved
    from editorfw.features.store.events import RecordStateChanged as RecordStateChanged
    from editorfw.hooks import function as function
    from editorfw.hooks import layout as layout
    from editorfw.hooks import resolver as resolver
    from editorfw.hooks import target as target
    from editorfw.hooks import validator as validator
    from editorfw.startup import create_app as create_app
    from editorfw.startup import includeme as includeme
    from editorfw.startup import open_app as open_app

_MODULES = {
    "Control": "definition.controls.custom",
    "Denied": "app.permissions",
    "NotFound": "definition.uris",
    "RecordDeleted": "features.store.events",
    "RecordSaved": "features.store.events",
    "RecordStateChanged": "features.store.events",
    "Rejected": "edit.save.submission",
    "Submission": "edit.save.submission",
    "bind_session": "app.session",
    "command": "cli.own_commands",
    "control": "definition.controls.custom",
    "create_app": "startup",
    "current_session": "app.session",
    "function": "hooks",
    "includeme": "startup",
    "layout": "hooks",
    "open_app": "startup",
    "preserve": "document.preservation",
    "resolver": "hooks",
    "target": "hooks",
    "validator": "hooks",
}
__all__ = list(_MODULES)

# Pyramid and WebOb cause these. They are addressed to their maintainers, not to our users.
warnings.filterwarnings("ignore", "pkg_resources is deprecated")
warnings.filterwarnings("ignore", r"Deprecated call to `pkg_resources\.declare_namespace\('(paste|zope)")
warnings.filterwarnings("ignore", "('cgi'|datetime.datetime.utcnow..) is deprecated", module="webob")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports on first use, so that the command line starts quickly."""
        if name in _MODULES:
            return getattr(import_module(f"editorfw.{_MODULES[name]}"), name)
        from editorfw.definition.diagnostics import did_you_mean

        raise AttributeError(f"module 'editorfw' has no attribute {name!r}.{did_you_mean(name, _MODULES)}")
