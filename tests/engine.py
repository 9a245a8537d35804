"""The engine without HTTP or storage: definitions are strings, and the application folder is a dict."""

import re
from functools import cache
from tempfile import TemporaryDirectory

import editorfw
from editorfw.definition.diagnostics import DefinitionError, Diagnostics
from editorfw.definition.form import compile_form
from editorfw.definition.loader.includes import Expansion, Surroundings
from editorfw.definition.uris import NotFound
from editorfw.document.record import Record
from editorfw.form.blanks import Blanks
from editorfw.form.input.posts import take_post
from editorfw.form.lists import Lists
from editorfw.form.names import reaching
from editorfw.form.reader import read
from editorfw.form.result.result import Result
from editorfw.form.row_actions import rearrange
from editorfw.form.validation.conditions import Rules
from editorfw.form.validation.validator import validate

FILE = "editors/e.xml"


def as_bytes(text):
    return text if isinstance(text, bytes) else text.encode()


def editor(cells, head="", root="/r", components=""):
    return (
        f'<editor>{head}<components root="main" var="{root}">{components}'
        f'<panel id="main">{cells}</panel></components></editor>'
    )


def cell(var, content="<textfield/>", attributes=""):
    return f'<cell var="{var}" {attributes}>{content}</cell>'


def fields(*paths):
    return "".join(map(cell, paths))


def rows(var, cells=None, attributes=""):
    content = "<textfield/>" if cells is None else f"<panel>{cells}</panel>"
    return cell(var, f"<repeater {attributes}>{content}</repeater>")


def choice(kind="dropdown", attributes="", values="xyz"):
    return f'<list type="{kind}" {attributes}>' + "".join(f'<item value="{value}"/>' for value in values) + "</list>"


@cache
def built_in_controls():
    with TemporaryDirectory() as folder:
        return editorfw.open_app(folder).hooks.controls


def surroundings(files=None, **options):
    def read_uri(uri):
        name = uri.removeprefix("webapp:")
        if name not in (files or ()):
            raise NotFound(f"there is no {name}")
        return as_bytes(files[name])

    return Surroundings(read_uri, lambda filled: filled.uri, controls=built_in_controls(), **options)


def compiled(text, files=None, params=None, diagnostics=None):
    expansion = Expansion(surroundings(files), params or {}, diagnostics or Diagnostics())
    return compile_form(expansion.editor(FILE, as_bytes(text)), expansion)


def faults(text, files=None, params=None):
    """The errors and warnings of compiling, as they are printed."""
    diagnostics = Diagnostics()
    try:
        compiled(text, files, params, diagnostics)
    except DefinitionError as error:
        for diagnostic in error.diagnostics:
            diagnostics.add(diagnostic)
    return [str(diagnostic) for diagnostic in diagnostics.all]


class Edit:
    """An open form. Names are written without the root element's step."""

    def __init__(self, cells, record=None, *, files=None, params=None, validators=None, **options):
        self.form = compiled(editor(cells, **options), files, params)
        self.blanks = Blanks(Lists(surroundings(files), params or {}))
        self.state = self.open(record)
        self._validators = validators or {}

    def open(self, record):
        return read(self.form, None if record is None else Record(as_bytes(record)), self.blanks)

    def slot(self, name):
        with reaching(self.state, f"{self.form.name}/{name}", self.blanks) as slot:
            return slot

    def __getitem__(self, name):
        return self.slot(name).value

    @property
    def values(self):
        return {self._short(slot.name): slot.value for slot in self.state.slots()}

    def set(self, values):
        posted = {self.slot(name).name: [v] if isinstance(v, str) else ["", *v] for name, v in values.items()}
        take_post(self.state, posted, self.blanks)
        return self

    def press(self, *buttons):
        for verb, _, name in (button.partition(":") for button in buttons):
            self.focus = self._short(rearrange(self.state, verb, f"{self.form.name}/{name}", self.blanks))
        return self

    @property
    def data(self):
        return Result(self.state, self.blanks).data

    def save(self, values=None):
        """The result as text; a new document without its declaration and indentation."""
        text = self.set(values or {}).data.decode()
        return text if self.state.record else re.sub(r"<\?xml.*?\?>|\n *", "", text)

    def problems(self, values=None, language="en"):
        """For each refused control, the key of the framework's message or else the words."""
        result, found = (
            validate(self.set(values or {}).state, self.blanks, Rules(self._validators, lambda: language)),
            {},
        )
        for path, scope, row in self.state.walk():
            for index, (problem, *_) in (row.problems or {}).items():
                name, message = path + ("" if index is None else scope.fields[index].suffix), problem.message
                found[self._short(name)] = message if isinstance(message, str) else message.choose(language, "en", str)
            row.problems = None
        assert (result is None) == bool(found)
        return found

    def _short(self, name):
        return name.removeprefix(self.form.name).removeprefix("/")
