"""``editorfw fill``."""

import sys
from typing import IO, TYPE_CHECKING, Any

import click

from editorfw.cli.commands import command, definition_file

if TYPE_CHECKING:
    from editorfw.app.application import Application
    from editorfw.edit.edit import Edit


@command(needs_editors=False)
@click.argument("definition")
@click.option("--source", type=click.File("rb"), help="The record to open, instead of the definition's own source.")
@click.option("--set", "assignments", multiple=True, metavar="PATH=VALUE", help="Repeat a path for several choices.")
@click.option("--param", "parameters", multiple=True, metavar="NAME=VALUE", help="A parameter of the page.")
@click.option("--lang", "language", help="The language of messages.")
def fill(
    app: "Application",
    definition: str,
    source: IO[bytes] | None,
    assignments: tuple[str, ...],
    parameters: tuple[str, ...],
    language: str | None,
) -> None:
    """Fill a form without a browser, and print the document.

    Run it in the application folder. The target is not called.
    """
    from editorfw.app.session import current_session

    params = dict(_split(parameter, "--param") for parameter in parameters)
    values = [_split(assignment, "--set") for assignment in assignments]
    current_session().language = language or current_session().language
    edit = _opened(app, definition, source, params)
    _assign(edit, values)
    problems = edit.problems
    for severity, found in (("warning", edit.warnings), ("error", problems)):
        for problem in found:
            click.echo(f"{problem.path}: {severity}: {problem.message}", err=True)
    if problems:
        sys.exit(1)
    sys.stdout.buffer.write(edit.data)


def _opened(app: "Application", definition: str, file: IO[bytes] | None, params: dict[str, str]) -> "Edit[Any]":
    from editorfw.document.errors import DocumentError
    from editorfw.edit.form_edit import FormEdit
    from editorfw.edit.languages import language_of
    from editorfw.edit.opener import BadSource
    from editorfw.edit.snapshots import MemorySnapshots
    from editorfw.edit.tickets import Ticket

    path, written = definition_file(app, definition)
    language = language_of(app, path)
    try:
        form: Any = language.form(app, path, params) if language else app.compiled(path, written, params)
    except BadSource as error:
        raise error.cause from None
    limit = app.settings.max_record_size
    name, data = (file.name, file.read(limit + 1)) if file else app.source(form, params) or (None, None)
    if file and len(data or b"") > limit:
        raise click.ClickException(f"{name} is larger than the limit of {limit:,} bytes (max_record_size).")
    edit_class = language.edit_class() if language else FormEdit
    edit = edit_class(app, form, Ticket.new(definition, params, form, name), MemorySnapshots())
    try:
        edit.start(data)
    except DocumentError as error:
        sys.exit(f"{name}:{error.line or 1}: error: {error.reason}.")
    return edit


def _assign(edit: "Edit[Any]", assignments: list[tuple[str, str]]) -> None:
    from editorfw.form.names import plain

    chosen: dict[str, list[str]] = {}
    for name, text in assignments:
        chosen.setdefault(plain(name), []).append(text)
        try:
            edit[name] = edit.from_texts(name, chosen[plain(name)])
        except OSError as error:
            raise click.ClickException(f"Cannot read {text}: {error.strerror}.") from None
        except ValueError as error:
            raise click.ClickException(str(error)) from None


def _split(text: str, option: str) -> tuple[str, str]:
    from editorfw.document.paths import split_assignment

    try:
        # Under a locale such as C, Python leaves bytes beyond ASCII undecoded.
        text = text.encode(errors="surrogateescape").decode()
    except UnicodeDecodeError:
        raise click.BadParameter(f'"{click.format_filename(text)}" is not in UTF-8.', param_hint=option) from None
    if (pair := split_assignment(text)) is None:
        raise click.BadParameter(f'"{text}" needs an equals sign.', param_hint=option)
    return pair
