"""Merges two edits of one record in its source text, so that neither loses a byte."""

from editorfw.document.merging.clashes import MINE, THEIRS, Clash
from editorfw.document.merging.documents import Merged, merge
from editorfw.document.merging.parts import Role, Roles

__all__ = ["MINE", "THEIRS", "Clash", "Merged", "Role", "Roles", "merge"]
