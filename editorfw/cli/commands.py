"""``@command``, and the application that a command gets."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

import click

from editorfw.document.garbage_collector import building_much

if TYPE_CHECKING:
    from pyramid.router import Router

    from editorfw.app.application import Application

Function = Callable[..., Any]


class Command(click.Command):
    """One that ``editorfw`` offers wherever it finds it."""


class Group(click.Group):
    """Like Command, with commands in it that ``@command(group=…)`` adds."""


@overload
def command(name: Function, /) -> click.Command: ...
@overload
def command(
    name: str | None = None, /, *, group: click.Group | None = None, needs_editors: bool = True
) -> Callable[[Function], click.Command]: ...
def command(
    name: Function | str | None = None, /, *, group: click.Group | None = None, needs_editors: bool = True
) -> Any:
    """Makes a function a command of ``editorfw``. If its first parameter is ``app``, it gets the application."""

    def decorate(function: Function) -> click.Command:
        if isinstance(function, click.Command):
            raise TypeError(f"@command makes {function.name} a command itself. Leave out @click.command.")

        @wraps(function)
        def run(**arguments: Any) -> None:
            with running(Path(), needs_editors=needs_editors) as app:
                function(app, **arguments)

        own_name = name if isinstance(name, str) else function.__name__.strip("_").replace("_", "-")
        made = click.command(own_name, cls=Command if group is None else None)(
            run if _takes_app(function) else function
        )
        if group:
            group.add_command(made)
        return made

    return decorate(name) if callable(name) else decorate


def _takes_app(function: Function) -> bool:
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    return function.__code__.co_varnames[: function.__code__.co_argcount][:1] == ("app",)


def wsgi_application(folder: Path, **settings: object) -> "Router":
    with building_much():
        from pyramid.exceptions import ConfigurationError

        from editorfw.app.settings import SetupError
        from editorfw.startup import create_app

        try:
            app = create_app(folder, **settings)
        except (SetupError, ConfigurationError) as error:
            raise click.ClickException(str(error)) from None
        # What is loaded by now stays for good, so the collector need not look at it again.
        gc.freeze()
    return app


@contextmanager
def running(folder: Path, *, needs_editors: bool = False) -> Iterator["Application"]:
    app = wsgi_application(folder).registry["editorfw.application"]
    with reporting_errors(app):
        # Otherwise a slip of the folder would start a new database there.
        if needs_editors and not is_application(app):
            raise click.ClickException("This is no application folder. Run this in the one that holds editors/.")
        yield app


@contextmanager
def reporting_errors(app: "Application") -> Iterator[None]:
    """Acts with all rights, and gives a message instead of a traceback for what a user can mend."""
    from editorfw.app.settings import SetupError
    from editorfw.definition.diagnostics import DefinitionError
    from editorfw.definition.uris import Unavailable
    from editorfw.document.errors import DocumentError
    from editorfw.edit.save.submission import Rejected
    from editorfw.form.names import NoSuchControl

    with app.acting():
        try:
            yield
        except DefinitionError as error:
            sys.exit(str(error))
        except (SetupError, Unavailable, DocumentError, Rejected, NoSuchControl) as error:
            raise click.ClickException(str(error)) from None


def is_application(app: "Application") -> bool:
    """Whether it has a database or editors. Those in a subfolder's ``editors/`` belong to the application there."""
    from editorfw.edit.languages import files_in_further_languages

    is_obvious = app.settings.database_url or app.editors_folder or files_in_further_languages(app)
    return bool(is_obvious) or any("/editors/" not in file for file in app.editor_files())


def definition_file(app: "Application", given: str) -> tuple[str, bytes]:
    """A definition by its path or by its name, with the path that diagnostics show."""
    root = app.folder.root
    for file in (
        Path(given),
        Path(f"{given}.xml"),
        root / "editors" / f"{given.removesuffix('.xml')}.xml",
        root / given,
    ):
        if file.is_file():
            path = file.absolute()
            return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix(), file.read_bytes()
    from editorfw.definition.diagnostics import did_you_mean

    raise click.ClickException(f'There is no definition "{given}".{did_you_mean(given, app.editor_files())}')
