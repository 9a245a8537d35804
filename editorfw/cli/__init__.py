"""The ``editorfw`` command. Each module imports what it needs only when it runs, so that help appears at once."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType

import click

from editorfw.cli.commands import Command, Group
from editorfw.cli.errors import Commands
from editorfw.plugins import feature_modules, installed, modules_in, servlets

_CORE = ("init", "generate", "serve", "check", "fill")


class _Main(Commands):
    """Has the commands of the core, the features, installed packages, and the application in this folder."""

    @cached_property
    def _built_in(self) -> dict[str, click.Command]:
        core = (import_module(f"editorfw.cli.{name}") for name in _CORE)
        return _commands_in((*core, *feature_modules("commands")))

    def list_commands(self, ctx: click.Context) -> list[str]:
        try:
            return sorted({*self._built_in, *self._added})
        except Exception as error:
            click.echo(f"warning: not all commands could be loaded: {type(error).__name__}: {error}", err=True)
            return sorted(self._built_in)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return self._built_in.get(cmd_name) or self._added.get(cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if not ctx.resilient_parsing and not args[0].startswith("-") and self.get_command(ctx, args[0]) is None:
            from editorfw.definition.diagnostics import did_you_mean

            ctx.fail(f'There is no command "{args[0]}".{did_you_mean(args[0], self.list_commands(ctx))}')
        return super().resolve_command(ctx, args)

    @cached_property
    def _added(self) -> dict[str, click.Command]:
        added = _commands_in(module for package in _packages() for module in modules_in(package))
        for name in sorted(added.keys() & self._built_in.keys()):
            click.echo(f'warning: "{name}" is one of editorfw\'s own commands. Give yours another name.', err=True)
        return added


def _packages() -> Iterator[ModuleType]:
    yield from installed()
    # Importing an application's code takes time, which is spared if it cannot hold a command.
    may_have_one = any(b"command" in file.read_bytes() for file in Path("servlets").rglob("*.py"))
    if may_have_one and (own := servlets(Path(), keep=True)):
        yield own


def _commands_in(modules: Iterable[ModuleType]) -> dict[str, click.Command]:
    found = (value for module in modules for value in vars(module).values() if isinstance(value, Command | Group))
    return {command.name or "": command for command in found}


@click.group(cls=_Main, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="editorfw")
def main() -> None:
    """Edit XML records in the browser without changing a byte that the user did not edit."""
