"""Registers the language. Its engine is imported when a form is first used."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics
from editorfw.definition.uris import NotFound, Unavailable, UnknownScheme
from editorfw.edit.access import may_open
from editorfw.edit.languages import FormLanguage, files_in_further_languages
from editorfw.edit.opener import BadSource
from editorfw.hooks import hook, resolver
from editorfw.web.start_page import Entry, broken_entry

if TYPE_CHECKING:
    from editorfw.definition.endpoints import Definition
    from editorfw.edit.edit import Edit

ENDING = ".xed"


@hook("form_languages", ENDING, lambda language: language())
class XEditor(FormLanguage):
    def form(self, app: Application, name: str, params: Mapping[str, str]) -> "Definition":
        from editorfw.features.xeditor.form import form_named

        return form_named(app, name, params)

    def edit_class(self) -> "type[Edit[Any]]":
        import editorfw.features.xeditor.display  # noqa: F401  Tells the views how to show it.
        from editorfw.features.xeditor.edit import XedEdit

        return XedEdit

    def check(self, app: Application, file: str, diagnostics: Diagnostics, stubs: dict[str, str]) -> bool:
        from editorfw.features.xeditor.checks import check_form

        return check_form(app, file, diagnostics, stubs)


@resolver("mcrobject", stored=True)
def stored_object(uri: str, app: Application) -> bytes:
    if "/" in (name := uri.partition(":")[2]) or not name:
        raise NotFound(f'"{name}" cannot be the ID of a record')
    if not (app.folder.root / "records").is_dir():
        # Design mode then shows the form without its record.
        raise UnknownScheme('"mcrobject:" reads the folder records/, which is missing. Add it, or register a resolver')
    return app.folder.read(f"records/{name}.xml")


@hook("start_forms", "xeditor")
def forms(request: Request) -> Iterator[Entry]:
    app: Application = request.editorfw
    for file in (name for name in files_in_further_languages(app) if name.endswith(ENDING)):
        url = request.route_path("editorfw.xeditor", file=file)
        try:
            form = XEditor().form(app, file, {})
        except DefinitionError as error:
            yield from filter(None, [broken_entry(request, file, url, error)])
        except (Unavailable, BadSource):
            continue
        else:
            if may_open(app, file, form):
                yield Entry(app.wording().text(form.title), file, url, [])
