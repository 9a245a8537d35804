"""``editorfw.command``, which has none of the options that only built-in commands need."""

from collections.abc import Callable
from typing import Any, overload

import click

from editorfw.cli import commands
from editorfw.cli.commands import Function


@overload
def command(name: Function, /) -> click.Command: ...
@overload
def command(name: str | None = None, /) -> Callable[[Function], click.Command]: ...
def command(name: Function | str | None = None, /) -> Any:
    """Makes a function a command of ``editorfw``. If its first parameter is ``app``, it gets the application."""
    return commands.command(name)
