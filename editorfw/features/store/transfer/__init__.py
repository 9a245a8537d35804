"""Records from and to plain files, for ``editorfw import`` and ``editorfw export``."""
