"""``editorfw fill``."""

import hashlib
import mimetypes
import sys
from pathlib import Path
from typing import IO, TYPE_CHECKING

import click

from editorfw.cli.starting import definition_file, running

if TYPE_CHECKING:
    from editorfw.application import Application
    from editorfw.definition.editor import Form
    from editorfw.form.blanks import Blanks
    from editorfw.form.state import State


@click.command()
@click.argument("definition")
@click.option("--source", type=click.File("rb"), help="The record to open, instead of the definition's own source.")
@click.option("--set", "assignments", multiple=True, metavar="PATH=VALUE", help="Repeat a path for several choices.")
@click.option("--param", "parameters", multiple=True, metavar="NAME=VALUE", help="A parameter of the page.")
@click.option("--lang", "language", help="The language of messages.")
def fill(
    definition: str,
    source: IO[bytes] | None,
    assignments: tuple[str, ...],
    parameters: tuple[str, ...],
    language: str | None,
) -> None:
    """Fill a form without a browser, and print the document.

    Run it in the application folder. The target is not called.
    """
    from editorfw.definition.diagnostics import DefinitionError
    from editorfw.definition.uris import Unavailable
    from editorfw.document.errors import DocumentError
    from editorfw.form.lookup import NoSuchControl
    from editorfw.form.rules import Rules
    from editorfw.form.validating import validate

    params = dict(_split(parameter, "--param") for parameter in parameters)
    with running(Path(), language) as application:
        language = language or application.settings.default_language
        try:
            form = application.compiled(*definition_file(application, definition), params)
            blanks = application.blanks(params)
            state = _open(application, form, source, params, blanks)
            _assign(state, assignments, blanks)
            if (
                result := validate(
                    state, blanks, Rules(application.hooks.validators, language), application.schema(form)
                )
            ) is None:
                sys.exit(_problems(application, state, language))
            data = result.data
            for stylesheet in form.stylesheets:
                data = application.transform(data, stylesheet)
        except DefinitionError as error:
            sys.exit(str(error))
        except (Unavailable, DocumentError, NoSuchControl) as error:
            raise click.ClickException(str(error)) from None
    sys.stdout.buffer.write(data)


def _open(
    application: "Application", form: "Form", file: IO[bytes] | None, params: dict[str, str], blanks: "Blanks"
) -> "State":
    from editorfw.document.errors import DocumentError
    from editorfw.document.record import Record
    from editorfw.form.reading import read

    source = (file.name, file.read()) if file else application.source(form, params)
    try:
        return read(form, Record(source[1]) if source else None, blanks)
    except DocumentError as error:
        sys.exit(f"{source[0] if source else ''}:{error.line or 1}: error: {error.reason}.")


def _assign(state: "State", assignments: tuple[str, ...], blanks: "Blanks") -> None:
    from editorfw.form.lookup import slot_named

    posted: dict[str, list[str]] = {}
    for name, value in (_split(assignment, "--set") for assignment in assignments):
        slot = slot_named(state, name, blanks)
        control, index = slot.field.control, slot.field.index
        if control.read_only:
            raise click.ClickException(f"{slot.name} is read-only.")
        values = posted.setdefault(slot.name, [])
        values[:] = [*(values if control.multiple else ()), _attached(value) if control.uploads else value]
        slot.row.values[index] = control.accept(values, slot.row.original.values[index])
        if value and not control.typed and not control.multiple and slot.value != value.strip():
            raise click.ClickException(f'{slot.name} cannot take the value "{value}".')


def _attached(name: str) -> str:
    from editorfw.definition.controls.file import REMOVE, Attachment

    if not name:
        return REMOVE
    try:
        with open(name, "rb") as file:
            digest, size = hashlib.file_digest(file, "sha256").hexdigest(), file.tell()
    except OSError as error:
        raise click.ClickException(f"Cannot read {name}: {error.strerror}.") from None
    return Attachment.named(name, mimetypes.guess_type(name)[0] or "application/octet-stream", size, digest)


def _problems(application: "Application", state: "State", language: str) -> str:
    from editorfw.render.markup import as_text
    from editorfw.render.names import explain, name_of

    wording, lines = application.catalogue.current().wording(language), []
    for path, scope, row in state.walk():
        for index, problems in (row.problems or {}).items():
            field = None if index is None else scope.fields[index]
            name, place = (name_of(field, None, "", wording), path + field.suffix) if field else ("", path)
            lines += [f"{place}: error: {as_text(explain(problem, name, wording))}" for problem in problems]
    return "\n".join(lines)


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
