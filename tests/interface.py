"""All that a program can rely on, as the names in each of its parts. A release keeps its list by:

PYTHONPATH=tests python tests/interface.py > tests/releases/VERSION.txt
"""

import configparser
import inspect
import re
import tempfile
import textwrap
from dataclasses import fields

import click
import javaproperties
from support import ROOT

import editorfw
from editorfw.app.application import REGISTRY_KEY
from editorfw.app.settings import Settings
from editorfw.cli import main
from editorfw.definition.loader.grammar import vocabulary
from editorfw.edit.save.submission import Problem, Upload
from editorfw.features.store.api import Record, Records
from editorfw.web.form.views import EmbeddedForm
from editorfw.web.pages import Page

#: Those whose objects a program is given, though it cannot import them.
GIVEN_CLASSES = (EmbeddedForm, Page, Problem, Record, Records, Upload)
#: These objects have further members, which are editorfw's own.
PUBLIC_MEMBERS = {
    "app": {"edit", "records"},
    "edit": {"data", "do", "problems", "results", "save"},
    "request": {"editor", "editorfw"},
    "session": {"data", "id", "language", "user"},
}


def members(kind):
    own = [each for each in kind.__mro__ if each.__module__.startswith("editorfw")]
    return {name for each in own for name in (*vars(each), *inspect.get_annotations(each)) if name[0] != "_"}


def parameters(function):
    """Those that may be left out, and as one word all others. One that has a position is numbered."""
    found = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    required = [each for each in found if each.default is each.empty and each.kind != each.VAR_KEYWORD]
    return {f"({','.join(each.name for each in required)})"} | {
        each.name + ("" if each.kind >= each.KEYWORD_ONLY else f"@{place}")
        for place, each in enumerate(found)
        if each not in required
    }


def python():
    exported = {name: getattr(editorfw, name) for name in editorfw.__all__}
    yield "python", set(exported)
    yield from ((f"object {name}", names) for name, names in PUBLIC_MEMBERS.items())
    classes = [each for each in exported.values() if isinstance(each, type)]
    for kind in (*classes, *GIVEN_CLASSES):
        yield f"class {kind.__name__}", members(kind)
        for name in members(kind):
            if inspect.isfunction(method := getattr(kind, name, None)):
                yield f"function {kind.__name__}.{name}", parameters(method)
    for name, function in exported.items():
        if inspect.isfunction(function) or function is editorfw.Rejected:
            yield f"function {name}", parameters(function)


def commands(command=main, name="editorfw"):
    """Each with its options, and with how many arguments it needs."""
    options = [each for each in command.params if isinstance(each, click.Option)]
    needed = sum(each.required for each in command.params)
    yield f"command {name}", {f"({needed})", *(word + "=" * (not o.is_flag) for o in options for word in o.opts)}
    for part in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(None, part), f"{name} {part}")


def routes(app):
    patterns = (
        re.sub(r"\{(\w+)[^}]*}", lambda name: name[1].upper(), r.pattern) for r in app.routes_mapper.get_routes()
    )
    return {each.rstrip("/") or "/" for each in patterns if not each.startswith("/_editorfw/")}


def extras():
    (setup := configparser.ConfigParser()).read(ROOT / "setup.cfg")
    return set(setup["options.extras_require"]) - {"bench", "dev"}


def look():
    package = ROOT / "editorfw"
    styles = "".join(file.read_text() for file in package.rglob("*.css"))
    documented = re.findall(r"--ef-[\w-]+", (ROOT / "docs/designing.md").read_text())
    yield "css", {name for name in documented if f"var({name})" in styles}
    files = package.rglob("translations/en.properties")
    yield "messages", {key for file in files for key in javaproperties.loads(file.read_text())}


def interface():
    with tempfile.TemporaryDirectory() as folder:
        app = editorfw.create_app(folder)
    hooks = app.registry[REGISTRY_KEY].hooks
    return {
        **dict(python()),
        **dict(commands()),
        "settings": {setting.name for setting in fields(Settings)},
        "routes": routes(app),
        "extras": extras(),
        **{kind: set(getattr(hooks, kind)) for kind in ("targets", "resolvers", "validators")},
        **{f"element {name}": set(usage.attributes) for name, usage in vocabulary().items()},
        **dict(look()),
    }


def as_text(parts):
    lines = (f"{part}: {' '.join(sorted(names))}" for part, names in sorted(parts.items()))
    options = {"subsequent_indent": "  ", "break_long_words": False, "break_on_hyphens": False}
    return "\n".join(textwrap.fill(line, 120, **options) for line in lines)


def from_text(text):
    return {part: set(names.split()) for part, names in re.findall(r"(?m)^(\S[^:]*):(.*(?:\n .*)*)", text)}


if __name__ == "__main__":
    print(as_text(interface()))
