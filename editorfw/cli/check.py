"""``editorfw check``."""

import sys
from inspect import isfunction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command, definition_file, reporting_errors, wsgi_application

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command
@click.argument("files", nargs=-1)
@click.option("--strict", is_flag=True, help="Exit with 1 for a warning too.")
@click.option("--host", metavar="MODULE:NAME|FILE.ini", help="The Pyramid application that includes editorfw.")
@click.option("--stubs", "prints_stubs", is_flag=True, help="Print Python for the hooks that XEditor forms lack.")
def check(files: tuple[str, ...], strict: bool, host: str | None, prints_stubs: bool) -> None:
    """Report every fault in the given definitions, or in all.

    Run it in the application folder. It exits with 1 if there is an error.
    """
    from dataclasses import replace

    from editorfw.app.application import REGISTRY_KEY
    from editorfw.definition.checks import inspect_definition
    from editorfw.definition.diagnostics import Diagnostics, Origin
    from editorfw.edit.languages import files_in_further_languages, language_of
    from editorfw.render.template_loader import template_faults

    application = _of_host(host) if host else wsgi_application(Path()).registry[REGISTRY_KEY]
    with reporting_errors(application):
        languages, diagnostics = application.catalogue.current(), Diagnostics()
        known, surroundings = application.known(), replace(application.surroundings, lenient=True)
        for file, reason in languages.faults:
            diagnostics.error(Origin(Path(file).relative_to(application.folder.root).as_posix(), 1), f"{reason}.")
        diagnostics.extend([] if files else list(template_faults(application.folder.root / "templates")))
        for check_more in application.hooks.checks.values():
            check_more(application, files, diagnostics)
        editors = [*application.editor_files(), *files_in_further_languages(application)]
        names = [name for given in files or [""] for name in _expand(given, application.folder.root, editors)]
        count, stubs = 0, dict[str, str]()
        for name in names:
            file, data = definition_file(application, name)
            if language := language_of(application, file):
                count += language.check(application, file, diagnostics, stubs)
            else:
                count += inspect_definition(file, data, surroundings, known, diagnostics, name in files)
    if prints_stubs and names:
        click.echo("\n\n".join(["import editorfw\n", *stubs.values()]), nl=False)
        return
    for diagnostic in diagnostics.all:
        click.echo(diagnostic)
    errors = len(diagnostics.errors)
    if not names:
        raise click.ClickException("There is no definition here. Run this in an application folder.")
    click.echo(
        f"{_count(count, 'editor')}, {_count(errors, 'error')}, {_count(len(diagnostics.all) - errors, 'warning')}"
    )
    sys.exit(1 if errors or (strict and diagnostics.all) else 0)


def _of_host(name: str) -> "Application":
    """With all the hooks that the host registers."""
    from pkgutil import resolve_name

    from editorfw.app.application import REGISTRY_KEY

    sys.path.insert(0, "")
    try:
        if name.partition("#")[0].endswith(".ini"):
            from pyramid.paster import get_app

            host = get_app(name)
        else:
            host = resolve_name(name)
    except (ImportError, AttributeError, ValueError, LookupError, OSError) as error:
        raise click.BadParameter(f'"{name}" cannot be loaded: {error}.', param_hint="--host") from None
    if isfunction(host):
        host = host(*([{}] if host.__code__.co_argcount else []))
    if REGISTRY_KEY not in getattr(host, "registry", ()):
        raise click.BadParameter(f'"{name}" is no Pyramid application that includes editorfw.', param_hint="--host")
    app: Application = host.registry[REGISTRY_KEY]
    return app


def _expand(given: str, root: Path, editors: list[str]) -> list[str]:
    if given and not Path(given).is_dir():
        return [given]
    return [file for file in editors if not given or (root / file).resolve().is_relative_to(Path(given).resolve())]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
