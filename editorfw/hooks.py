"""The decorators by which applications, and editorfw's own features, register what they add."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

import venusian

CATEGORY = "pyramid"

Function = TypeVar("Function", bound=Callable[..., Any])
Functions = dict[str, Callable[..., Any]]

#: For each of editorfw's own modules, the names of its hooks and what registers them.
_built_in: dict[str, list[tuple[str, Callable[[Any], None]]]] = {}


class Handler(NamedTuple):
    function: Callable[..., Any]
    repeatable: bool


@dataclass
class Hooks:
    """What one application has registered, each kind by name. ``app`` is the application."""

    targets: dict[str, Handler] = field(default_factory=dict)
    resolvers: Functions = field(default_factory=dict)
    validators: Functions = field(default_factory=dict)
    functions: Functions = field(default_factory=dict)
    #: The resolvers that give stored records, and not the start of a new one.
    stored_sources: Functions = field(default_factory=dict)
    #: The FormLanguage of files with this ending.
    form_languages: dict[str, Any] = field(default_factory=dict)
    #: ``(tag)`` gives the control for an element of this name.
    controls: Functions = field(default_factory=dict)
    #: ``(edit, subject)`` for a value of ``_do``, up to and with its colon.
    actions: Functions = field(default_factory=dict)
    #: ``(edit, text)`` takes a posted field of this name as input, before the action.
    fields: Functions = field(default_factory=dict)
    #: ``(app)`` gives the attribute of the application that has this name.
    attributes: Functions = field(default_factory=dict)
    #: ``(app, files, diagnostics)`` notes what ``editorfw check`` is to report. No ``files`` means all.
    checks: Functions = field(default_factory=dict)
    #: ``(app, form)`` yields the Diagnostics of one form.
    form_checks: Functions = field(default_factory=dict)
    #: ``(app, options, params, source_name)`` gives the Destination that a type of target overwrites.
    destinations: Functions = field(default_factory=dict)
    #: ``(app, uri)`` gives the Subject of the permissions for a source of this scheme, or raises Denied.
    source_subjects: Functions = field(default_factory=dict)
    #: ``(app, options)`` gives the Subject in which a type of target creates.
    target_subjects: Functions = field(default_factory=dict)
    #: ``(request)`` yields Entries for the start page's list of collections.
    start_entries: Functions = field(default_factory=dict)
    #: ``(request)`` yields further Entries for the start page's list of editors.
    start_forms: Functions = field(default_factory=dict)
    #: ``(request, form)`` yields the label and parameters of each record that the start page offers for a form.
    start_records: Functions = field(default_factory=dict)
    #: ``(edit, request)`` gives HTML for the bar beside "Save", or None. They stand in the order of their names.
    bar_items: Functions = field(default_factory=dict)
    #: ``(edit, request)`` gives a Pane to show above the form's controls, or None.
    panes: Functions = field(default_factory=dict)
    #: ``(edit, repeat, count)`` yields RowButtons for each row of a list with ``count`` rows, or for the empty list.
    row_buttons: Functions = field(default_factory=dict)
    #: ``(edit, setting, request)`` gives the Painting of ``layout="NAME"``. The feature has NAME.css and NAME.js.
    painters: Functions = field(default_factory=dict)
    layouts: Functions = field(default_factory=dict)


def target(name: str, *, repeatable: bool = False) -> Callable[[Function], Function]:
    """Receives a Submission from ``<target type="servlet" name="NAME"/>`` or ``<target type="NAME"/>``.

    Unless it is ``repeatable``, the same submission reaches it only once.
    """
    return hook("targets", name, lambda function: Handler(function, repeatable))


def resolver(scheme: str, *, stored: bool = False) -> Callable[[Function], Function]:
    """Turns a whole URI of that scheme into an element or bytes. A parameter ``app`` gets the application.

    If it gives ``stored`` records, an XEditor form keeps their bytes. Otherwise they start a new document.
    """
    name = scheme.lower() if isinstance(scheme, str) else scheme
    if not stored:
        return hook("resolvers", name)

    def decorate(function: Function) -> Function:
        return hook("resolvers", name, depth=2)(hook("stored_sources", name, depth=2)(function))

    return decorate


def function(name: str) -> Callable[[Function], Function]:
    """Stands in for the Java method ``class.method``, or for the post-processor ``class``, of an XEditor form."""
    return hook("functions", name)


def validator(name: str) -> Callable[[Function], Function]:
    """A function of the value that says whether it is valid, or a function like a WTForms validator."""
    return hook("validators", name)


def layout(function: Function) -> Function:
    """Puts editorfw's pages, its error pages too, into a host's own. It gets the request and a Page."""
    return hook("layouts", "page", depth=2)(function)


def hook(
    kind: str, name: str, entry: Callable[[Any], object] = lambda function: function, depth: int = 1
) -> Callable[[Function], Function]:
    """``kind`` is a field of Hooks."""
    if not isinstance(name, str):
        raise TypeError(f'@{kind[:-1]} needs a name, as in @{kind[:-1]}("name").')

    def decorate(function: Function) -> Function:
        def register(config: Any, place: object) -> None:
            config.add_editorfw_hook(kind, name, entry(function), _info=place)

        _attach(function, register, depth)
        return function

    return decorate


def subscriber(event: type) -> Callable[[Function], Function]:
    """Pyramid's decorator of that name, as features use it."""

    def decorate(function: Function) -> Function:
        _attach(function, lambda config, place: config.add_subscriber(function, event, _info=place), 1)
        return function

    return decorate


def scan(config: Any, *modules: ModuleType) -> None:
    """Registers the hooks in modules of editorfw itself."""
    for module in modules:
        for _, register in sorted(_built_in.get(module.__name__, ()), key=lambda each: each[0]):
            register(config)


def _attach(function: Callable[..., Any], register: Callable[[Any, object], None], depth: int) -> None:
    frame = sys._getframe(depth + 1)
    module = frame.f_globals.get("__name__", "")
    if module.startswith("editorfw."):
        # Venusian reads the source around each hook, which would make every start a tenth slower.
        place = frame.f_code.co_filename, frame.f_lineno, module, function.__name__
        _built_in.setdefault(module, []).append((function.__name__, lambda config: register(config, place)))
    else:
        # Unless inspect knows the module of this file, it resolves the paths of all that are loaded.
        getattr(inspect, "modulesbyfile", {})[frame.f_code.co_filename] = module
        info: Any = venusian.attach(
            function, lambda scanner, *_: register(scanner.config, info.codeinfo), CATEGORY, depth + 1
        )
