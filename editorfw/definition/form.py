"""A compiled definition."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from editorfw.definition import endpoints
from editorfw.definition.access import access_of
from editorfw.definition.binder.builder import Builder
from editorfw.definition.binder.calculations import calculation_levels
from editorfw.definition.binder.names import separate_names
from editorfw.definition.components.layout import Link, SaveButton
from editorfw.definition.components.lookups import Lookup, Start, starts_of
from editorfw.definition.components.regions import Pages
from editorfw.definition.components.scopes import Field, Scope
from editorfw.definition.controls.subselect import Subselect
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.labels import Label, label_from_name, label_of, language_of, words_of
from editorfw.definition.loader.includes import Expansion
from editorfw.definition.tags import Tag
from editorfw.document.paths import Path, Pattern, local_name

_LOCKS = ("disabled", "readonly", "relevant", "calculate")


@dataclass(frozen=True, eq=False)
class Form(endpoints.Definition):
    """A definition in editorfw's own language."""

    root: Pattern
    #: The root element's path, with which every control's name begins.
    name: str
    scope: Scope
    #: Every scope once, the root's first. In a very large form, those that have been needed so far.
    scopes: list[Scope]
    headline: Label | None
    validation_message: Label | None
    css_class: str
    #: "form", or the name of the painter that a feature has registered.
    layout: str
    #: Whether the user may see and edit the record's XML.
    shows_source: bool
    #: Whether it may keep the user from changing, or from seeing, a value that it has a control for.
    has_locks: bool
    starts: list[Start]
    #: The first child of ``<editor>`` of each name, from which a feature reads its settings.
    head: Mapping[str, Tag]
    schemas: list[endpoints.SchemaReference]
    #: Whether a problem that the record already had leaves saving possible.
    is_tolerant: bool
    #: A prefix for each namespace, for the names that a record does not have yet.
    prefixes: Mapping[str, str]
    #: Whether a new document has its root's namespace as the default one.
    is_unprefixed: bool
    uses_messages: bool
    has_save_button: bool
    has_cancel_button: bool
    has_uploads: bool
    has_subselects: bool
    keeps_values: bool
    #: Whether a page may leave rows out.
    hides_rows: bool
    pages: Pages | None
    #: Whether XPaths decide anything on the page.
    has_rules: bool
    #: The calculated fields, by what has to be calculated first.
    calculations: list[list[Field]]

    @cached_property
    def has_lookups(self) -> bool:
        return any(isinstance(region, Lookup) for scope in self.scopes for region in scope.regions.values())


def compile_form(editor: Tag, expansion: Expansion) -> Form:
    """Raises DefinitionError with all errors."""
    builder = Builder(expansion)
    components = next((tag for tag in editor.all("components") if tag.has("root")), None)
    if components:
        builder.build(components)
    elif not expansion.diagnostics.errors:
        editor.error('<editor> needs <components root="…">, naming the panel to show.')
    for scope in list(builder.scopes):
        separate_names(scope, expansion.diagnostics)
    sources, targets, access = endpoints.sources_of(editor), endpoints.targets_of(editor), access_of(editor)
    if components and builder.binder.root_path is None and not expansion.diagnostics.errors:
        components.error('<components> needs "var", naming the root element, as in var="/record".')
    schemas = endpoints.schemas_of(editor)
    root = builder.binder.root_path or Path()
    root_name = local_name(root.steps[0].pattern.tag) if root.steps else ""
    calculations = [] if builder.waiting else calculation_levels(builder.binder.root, root_name, expansion.diagnostics)
    tags, shows_source = list(editor.walk()), editor.flag("sourceview")
    if shows_source and any(tag.name == "password" for tag in tags):
        editor.error('sourceview="true" would show its passwords. Remove it, or the <password>.')
    if components is None or expansion.diagnostics.errors:
        raise DefinitionError(*expansion.diagnostics.errors)
    parts = [part for scope in builder.scopes for component in scope.body for part in component.walk()]
    controls = [field.control for scope in builder.scopes for field in scope.fields]
    headline, message = _headline(components, expansion), editor.first("validationMessage")
    declared = {prefix: uri for tag in tags for prefix, uri in tag.element.nsmap.items() if prefix}
    namespaces = {**editor.known_namespaces, **declared}
    layout = editor.choice("layout", ("form", "workspace"))
    return Form(
        file=editor.origin.file,
        root=root.steps[0].pattern,
        name=root.spelling,
        scope=builder.binder.root,
        scopes=builder.scopes,
        title=_page_title(editor) or label_from_name(editor.origin.file.split("/")[-1].rpartition(".")[0]),
        headline=headline,
        validation_message=words_of(message) if message else None,
        css_class=editor.get("class"),
        layout=layout,
        shows_source=shows_source,
        has_locks=any(tag.name == "output" or any(map(tag.has, _LOCKS)) for tag in tags),
        sources=sources,
        cancel_urls=endpoints.cancel_urls_of(editor),
        targets=targets,
        starts=starts_of(editor),
        head={tag.name: tag for tag in reversed(editor.children) if tag.name != "components"},
        schemas=schemas,
        is_tolerant=editor.flag("tolerant", bool(schemas) or layout != "form"),
        stylesheets=[tag.get("stylesheet").strip() for tag in editor.all("postprocessor") if tag.get("stylesheet")],
        prefixes={uri: prefix for prefix, uri in (*editor.known_namespaces.items(), *declared.items())},
        namespaces=namespaces,
        is_unprefixed=components.flag("unprefixed"),
        languages=_languages(tags),
        uses_messages=any(tag.has("i18n") for tag in tags),
        has_save_button=any(isinstance(part, SaveButton) for part in parts),
        has_cancel_button=any(isinstance(part, Link) and part.url is None for part in parts),
        has_uploads=any(control.uploads or control.loads for control in controls),
        has_subselects=any(isinstance(control, Subselect) for control in controls),
        pages=builder.pages,
        has_rules=any(scope.guards or scope.dependent or scope.calculated for scope in builder.scopes),
        calculations=calculations,
        hides_rows=bool(builder.waiting)
        or layout != "form"
        or any(scope.regions or any(r.page_size for r in scope.repeats) for scope in builder.scopes),
        keeps_values=any(part.keep for scope in builder.scopes for part in scope.parts),
        access=access,
        fingerprint=_fingerprint(builder.scopes, tags if builder.waiting else []),
    )


def _languages(tags: list[Tag]) -> frozenset[str]:
    """A shared list of items in more languages does not make the form one in those."""
    labels = (child for tag in tags if tag.name != "item" for child in tag.children)
    return frozenset(language_of(label.element) for label in labels) - {"", "all"}


def _fingerprint(scopes: list[Scope], waiting: list[Tag]) -> str:
    names = [field.suffix for scope in scopes for field in scope.editable]
    rows = [(repeat.suffix, repeat.minimum, repeat.maximum) for scope in scopes for repeat in scope.repeats]
    names += [f"{tag.name} {tag.get('var')} {tag.get('ref')} {len(tag.children)}" for tag in waiting]
    return f"{zlib.crc32(repr((names, rows)).encode()):x}"


def _headline(components: Tag, expansion: Expansion) -> Label | None:
    if (headline := components.first("headline")) is None:
        return None
    text = expansion.component(headline, reached=False) or headline.first("text")
    return words_of(text or headline)


def _page_title(editor: Tag) -> Label | None:
    for section in editor.element.iterancestors("section"):
        page = Tag("section", section, editor.origin, editor.diagnostics, {})
        return label_of(page) or label_of(page, "title")
    return None
