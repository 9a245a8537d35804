"""Looks for the faults that do not keep a definition from being compiled."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from editorfw.definition import glossary
from editorfw.definition.conditions.condition import validator_name
from editorfw.definition.controls.custom import CustomKind
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, Diagnostics, did_you_mean
from editorfw.definition.endpoints import targets_of
from editorfw.definition.form import Form, compile_form
from editorfw.definition.likely_mistakes import slips
from editorfw.definition.loader.grammar import check_vocabulary
from editorfw.definition.loader.includes import EDITOR_PARAMETER, Expansion, NoEditor, Surroundings
from editorfw.definition.tags import Tag
from editorfw.definition.uris import PARAMETER, Unavailable, innermost, scheme_of, stylesheet_file
from editorfw.document.parser import parse


class Known(NamedTuple):
    targets: Collection[str]
    resolvers: Collection[str]
    validators: Collection[str]
    messages: Collection[str]
    editors: Collection[str] = ()
    #: Finds the paths that a form's schema, or the collection that it searches, does not allow.
    misfits: Callable[[Form], Iterable[Diagnostic]] = lambda form: ()


def inspect_definition(
    file: str, data: bytes, surroundings: Surroundings, known: Known, diagnostics: Diagnostics, is_required: bool
) -> int:
    """Returns how many editors the file has. That it has none is a fault only if it ``is_required`` to."""
    wanted = [""]
    for editor_id in wanted:
        expansion = Expansion(surroundings, {EDITOR_PARAMETER: editor_id}, diagnostics_of_one := Diagnostics())
        try:
            editor = expansion.editor(file, data)
            if not editor_id:
                ids = [element.get("id", "") for element in editor.element.getroottree().iter("{*}editor")]
                wanted += [other for other in dict.fromkeys(ids[1:]) if other not in ("", ids[0])]
            _inspect(editor, expansion, known)
            form = compile_form(editor, expansion)
            diagnostics.extend(slips(form))
            diagnostics.extend(known.misfits(form))
        except DefinitionError as error:
            if isinstance(error, NoEditor) and not is_required:
                return 0
            diagnostics.extend(error.diagnostics)
        diagnostics.extend(diagnostics_of_one.all)
    return len(wanted)


def _inspect(editor: Tag, expansion: Expansion, known: Known) -> None:
    controls = expansion.surroundings.controls
    check_vocabulary(editor, {name: kind.usage for name, kind in controls.items() if isinstance(kind, CustomKind)})
    for target in (target for target in targets_of(editor) if target.handler not in known.targets):
        hint = did_you_mean(target.handler, known.targets)
        editor.diagnostics.warn(target.origin, f'no target "{target.handler}" is registered.{hint}')
    for tag in editor.walk():
        if tag.name in ("cell", "panel", "repeater", "section", "page"):
            expansion.component(tag, reached=False)
        if tag.name in ("source", "include", "lookup", "start"):
            _check_schemes(tag, known)
        if tag.name in ("lookup", "start"):
            _check_terms(tag, expansion)
        if tag.name == "condition" and (name := validator_name(tag)) and name not in known.validators:
            tag.warn(f'no validator "{name}" is registered.{did_you_mean(name, known.validators)}')
        if tag.name == "subselect" and tag.get("type") == "editor" and not scheme_of(tag.get("href")):
            name = tag.get("href").partition("?")[0].strip(" /").removeprefix("editors/").removesuffix(".xml")
            if name not in known.editors and "{" not in name:
                tag.warn(f'there is no editor "{name}".{did_you_mean(name, known.editors)}')
        if tag.name in ("postprocessor", "start") and (name := tag.get("stylesheet").strip()):
            _check_file(tag, f"xsl/{stylesheet_file(name)}", expansion)
        keys = [text.removeprefix("i18n:") for text in tag.element.attrib.values() if text.startswith("i18n:")]
        for key in filter(None, (tag.get("i18n").strip(), *keys)):
            if key not in known.messages and not key.startswith(glossary.PREFIX):
                similar = [other for other in known.messages if other[:4] == key[:4] and abs(len(other) - len(key)) < 3]
                tag.warn(f'no messages file has the key "{key}".{did_you_mean(key, similar)}')


def _check_file(tag: Tag, name: str, expansion: Expansion) -> None:
    try:
        expansion.surroundings.read(f"webapp:{name}")
    except Unavailable as error:
        tag.warn(f"{error}.")


def _check_terms(tag: Tag, expansion: Expansion) -> None:
    """Of all services, only a vocabulary can be asked without leaving the machine."""
    if scheme_of(uri := tag.get("uri").strip()) == "vocabulary" and not PARAMETER.search(uri):
        try:
            for warning in parse(expansion.surroundings.read(uri)).iterfind("warning"):
                tag.warn(f"{warning.text}.")
        except Unavailable as error:
            tag.warn(f"{error}.")


def _check_schemes(tag: Tag, known: Known) -> None:
    scheme = scheme_of(innermost(tag.get("uri").strip()))
    if scheme and scheme not in known.resolvers:
        tag.warn(f'no resolver is registered for "{scheme}:".{did_you_mean(scheme, known.resolvers)}')
