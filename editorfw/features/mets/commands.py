"""``editorfw mets``."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from editorfw.cli.commands import Group, command

if TYPE_CHECKING:
    from editorfw.features.mets.messages import Finding
    from editorfw.features.mets.ruleset import Ruleset
    from editorfw.features.mets.structure.document import Mets
    from editorfw.render.wording import Wording

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_SETTINGS = {
    "owner": "The institution's name.",
    "logo": "The address of its logo.",
    "site": "The address of its site.",
    "contact": "Its mail address, or that of a page.",
    "reference": "The work's address in the catalogue.",
    "presentation": "The work's address in your own viewer.",
    "images": "The address of each page's image, with {name}, {stem} or {position}.",
    "thumbnails": "The same for its thumbnail.",
    "fulltext": "The same for its ALTO file.",
    "address": "Where exports are published, for the links between an anchor and its volume.",
}

mets = Group("mets", help="Check, paginate, structure and export METS files.")


@command(group=mets)
@click.argument("files", nargs=-1, required=True, type=_FILE, metavar="FILE...")
@click.option("--ruleset", type=_FILE, help="Also check types and fields against this Goobi ruleset.")
@click.option("--viewer", "for_viewer", is_flag=True, help="Also check the rules of the DFG Viewer.")
def check(files: tuple[Path, ...], ruleset: Path | None, for_viewer: bool) -> None:
    """Name each broken rule with its ID. The exit status is 1 for an error, but not for a warning."""
    from editorfw.features.mets.check import findings
    from editorfw.features.mets.export import viewer

    rules, has_failed = _ruleset(ruleset), False
    for file in files:
        try:
            with _explained(file):
                document = _read(file.read_bytes())
        except click.ClickException as error:
            click.echo(error.message)
            has_failed = True
            continue
        found = [*findings(document, rules), *(viewer.findings(document) if for_viewer else ())]
        has_failed |= _report(file, found, err=False)
    sys.exit(int(has_failed))


@command(group=mets)
@click.argument("file", type=_FILE)
@click.argument("first", type=int)
@click.argument("last", type=int)
@click.option("--start", default="", help="The first number, such as 1, iii, a or 9v, or the text.")
@click.option("--type", "kind", default="arabic", help="arabic, roman, letters, text or uncounted.")
@click.option(
    "--mode",
    default="pages",
    help="pages, columns, foliation, recto-verso, opened-leaves, double-pages or blank-versos.",
)
@click.option("--fictitious", is_flag=True, help="Put the numbers in brackets, as counted but not printed.")
@click.option("--separator", default="-", help="What stands between the two numbers of one image.")
def paginate(
    file: Path, first: int, last: int, start: str, kind: str, mode: str, fictitious: bool, separator: str
) -> None:
    """Label the pages at the positions FIRST to LAST, counted from 1."""
    from editorfw.definition.controls.base import clean
    from editorfw.features.mets.structure import pages, pagination, ranges

    for option, value, known in (("--type", kind, pagination.TYPES), ("--mode", mode, pagination.MODES)):
        if value not in known:
            raise click.BadParameter(f'"{value}" is none of {", ".join(known)}.', param_hint=option)
    wanted = pagination.Pagination(clean(start), kind, mode, fictitious, clean(separator, trims=False))
    with _changing(file) as document:
        pages.paginate(document, ranges.between(first, last, len(document.pages)), wanted)


@command(group=mets)
@click.argument("file", type=_FILE)
@click.argument("division_id")
@click.argument("first", type=int)
@click.argument("last", type=int)
def assign(file: Path, division_id: str, first: int, last: int) -> None:
    """Make the pages at the positions FIRST to LAST those of a division."""
    from editorfw.features.mets.structure import pages, ranges

    with _changing(file) as document:
        pages.assign(document, document.division(division_id), ranges.between(first, last, len(document.pages)))


def _with_settings(function: Callable[..., Any]) -> Callable[..., Any]:
    for name, text in reversed(_SETTINGS.items()):
        function = click.option(f"--{name}", default="", help=text)(function)
    return function


@command(group=mets)
@click.argument("file", type=_FILE)
@click.option("--ruleset", type=_FILE, help="The Goobi ruleset whose mapping makes the MODS.")
@_with_settings
def export(file: Path, ruleset: Path | None, **settings: str) -> None:
    """Print METS/MODS for the DFG Viewer. In each setting, {NAME} stands for that field of the work."""
    from editorfw.definition.controls.base import clean
    from editorfw.features.mets.export import export as exporting
    from editorfw.features.mets.relatives import relative_of

    def read(name: str) -> bytes | None:
        return file.with_name(name).read_bytes() if file.with_name(name).is_file() else None

    with _explained(file):
        result = exporting.export(
            _read(file.read_bytes()),
            _ruleset(ruleset),
            {name: clean(text) for name, text in settings.items()},
            lambda stub: relative_of(stub, file.name, read),
        )
    if _report(file, result.findings, err=True):
        sys.exit(1)
    sys.stdout.buffer.write(result.data)


def _read(data: bytes) -> "Mets":
    from editorfw.document.parser import parse
    from editorfw.features.mets.structure.document import Mets

    return Mets(parse(data))


def _ruleset(file: Path | None) -> "Ruleset | None":
    from editorfw.features.mets.ruleset import read_ruleset

    if file is None:
        return None
    with _explained(file):
        return read_ruleset(file.name, file.read_bytes())


@contextmanager
def _changing(file: Path) -> Iterator["Mets"]:
    from editorfw.app.storage.atomic import replacing
    from editorfw.document.preservation import preserve

    before = file.read_bytes()
    with _explained(file):
        yield (document := _read(before))
        after = preserve(before, document.root)
    if after != before:
        with replacing(file.resolve()) as out:
            out.write(after)


@contextmanager
def _explained(file: Path) -> Iterator[None]:
    from editorfw.document.errors import DocumentError
    from editorfw.features.mets.messages import Refusal

    try:
        yield
    except DocumentError as error:
        raise click.ClickException(f"{file}:{error.line or 1}: {error.reason}.") from None
    except Refusal as refusal:
        raise click.ClickException(f"{file}: {refusal.words(_english())}") from None


def _report(file: Path, found: "list[Finding]", *, err: bool) -> bool:
    """Returns whether there is an error."""
    wording = _english()
    for finding in found:
        place, kind = f"{file}:{finding.line}" if finding.line else file, "error" if finding.is_error else "warning"
        click.echo(f"{place}: {kind}: {finding.words(wording)}", err=err)
    return any(finding.is_error for finding in found)


def _english() -> "Wording":
    from editorfw.render.messages import Languages

    return Languages([], "en").wording("en")
