"""`editorfw edit` on records of 10 MB, beside what lxml needs to parse and serialise them. Linux only.

Times are the server's processor time. Arguments choose shapes by a word of their name, `store` or `limit`.
Or they are a record of your own, of which a copy is edited, and options for the command.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin

from lxml import etree, html
from shapes import SHAPES, Shape
from support import COMMAND, successful
from timing import print_row, temporary_site

from editorfw.document.encoding import Text

MB = 2**20
RUNS = 3
#: Controls for the text of an element, other than MARC's leader and its like.
TEXTS = """(//textarea | //input[@type='text'])[starts-with(@name, '/')][not(contains(@name, '@'))]
    [contains(normalize-space(concat(., @value)), ' ')]
    [not(contains(@name, 'leader') or contains(@name, 'controlf'))]"""
CELLS = """<cell var="title"><textfield/></cell>
    <cell var="box"><repeater page="50" max="9999">
    <panel><cell var="label"><textfield/></cell></panel></repeater></cell>"""
ENDS = '<schema uri="s.xsd"/><source uri="record:aids/{id}"/><target type="store" collection="aids"/>'


class Editor:
    """The server, and a browser without scripts on its page."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.folder, self.url = Path(f"/proc/{process.pid}"), re.search(r"http://\S+", process.stdout.readline())[0]
        self.http = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
        self.page = b""

    def ms(self) -> float:
        return sum(int((task / "schedstat").read_text().split()[0]) for task in (self.folder / "task").iterdir()) / 1e6

    def megabytes(self, field: str) -> float:
        return int(re.search(rf"{field}:\s*(\d+)", (self.folder / "status").read_text())[1]) / 1024

    def request(self, url: str, body: bytes | None = None) -> float:
        start = self.ms()
        with self.http.open(url, body) as answer:
            self.page = answer.read()
        return self.ms() - start

    def find(self, xpath: str) -> list:
        return html.fromstring(self.page.decode(), parser=html.HTMLParser(huge_tree=True)).xpath(xpath)

    def press(self, button: str, changes: dict[str, str]) -> float:
        form = self.find("//form[.//input[@name='_form']]")[0]
        fields = [*(field for field in successful(form) if field[0] not in changes), *changes.items(), ("_do", button)]
        return self.request(urljoin(self.url, form.get("action", "")), urlencode(fields).encode())


@contextmanager
def serving(*arguments: object) -> Iterator[Editor]:
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Editor(process)
        finally:
            process.terminate()


@contextmanager
def editing(shape: Shape, size: int, *, has_schema: bool) -> Iterator[tuple[Editor, Path]]:
    with tempfile.TemporaryDirectory() as folder:
        file, schema = Path(folder, "record.xml"), Path(folder, "record.xsd")
        file.write_bytes(shape.record(size, "First"))
        schema.write_text(shape.schema)
        with serving("edit", file, "--no-browser", *(["--schema", schema] if has_schema else [])) as editor:
            yield editor, file


def lxml_ms(data: bytes) -> float:
    start = time.process_time()
    etree.tostring(etree.fromstring(data, etree.XMLParser(huge_tree=True, resolve_entities=False)))
    return (time.process_time() - start) * 1000


def rounds(editor: Editor, file: Path, shape: Shape, size: int, runs: int = RUNS) -> dict[str, float]:
    figures, first = defaultdict(list), shape.record(size, "First")
    for run in range(runs):
        # One that no cache has seen.
        file.write_bytes(data := first.replace(b"First", b"Run %d" % run, 1))
        figures["open"].append(editor.request(editor.url))
        figures["button"].append(editor.press(f"add:/{shape.root}/{shape.row}", {}))
        figures["page"].append(len(editor.page) / 1024)
        figures["save"].append(editor.press("save", {f"/{shape.root}/title": "Changed"}))
        if file.read_bytes() != data.replace(b"Run %d" % run, b"Changed"):
            sys.exit(f"{shape.name}: the save has not changed the title alone")
        figures["lxml"].append(lxml_ms(data))
    return {name: statistics.median(values) for name, values in figures.items()}


def compare(shape: Shape, *, has_schema: bool) -> None:
    with editing(shape, MB // 10, has_schema=has_schema) as (editor, file):
        small_start, small = editor.ms(), rounds(editor, file, shape, MB // 10)
        idle = editor.megabytes("VmRSS")
    with editing(shape, 10 * MB, has_schema=has_schema) as (editor, file):
        start, large = editor.ms(), rounds(editor, file, shape, 10 * MB)
        grown = editor.megabytes("VmHWM") - idle
    print_row(
        shape.name,
        "XSD" if has_schema else "none",
        f"{large['lxml']:.0f}",
        *(f"{large[step]:.0f} ({large[step] / large['lxml']:.1f}x)" for step in ("open", "save")),
        f"{small['button']:.0f} / {large['button']:.0f}",
        f"{small['page']:.0f} / {large['page']:.0f}",
        f"{grown / 10:.1f}x",
        f"{small_start / 1000:.1f} / {start / 1000:.1f}",
    )


def limit(shape: Shape) -> None:
    with editing(shape, 64 * MB, has_schema=False) as (editor, file):
        start, figures = editor.ms(), rounds(editor, file, shape, 64 * MB, 1)
        steps = ", ".join(f"{step} {figures[step]:,.0f} ms" for step in ("lxml", "open", "button", "save"))
        print(f"\n64 MB: start {start:,.0f} ms, {steps}, at most {editor.megabytes('VmHWM'):.0f} MB")
        file.write_bytes(shape.record(65 * MB, "Too large"))
        start = editor.ms()
        try:
            editor.request(editor.url)
        except HTTPError as error:
            print(f"65 MB: status {error.code} after {editor.ms() - start:.0f} ms")
        else:
            sys.exit("A record past the limit has opened")


def own_record(record: Path, options: list[str]) -> None:
    """Chooses a part, changes its first text and saves. The first round is a warm-up."""
    figures, data = defaultdict(list), record.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, record.name)).write_bytes(data)
        with serving("edit", file, "--no-browser", *options) as editor:
            start = editor.ms()
            for run in range(RUNS + 1):
                # One that no cache has seen.
                file.write_bytes(data + ("\n" * run).encode(Text(data).encoding))
                figures["open"].append(editor.request(editor.url))
                parts = editor.find("//button[starts-with(@value, 'part:')]/@value")
                figures["button"].append(editor.press(parts[len(parts) // 2], {}))
                while not (controls := editor.find(TEXTS)):
                    editor.press(editor.find("//button[@class='ef-enter']/@value")[0], {})
                figures["page"].append(len(editor.page) / 1024)
                figures["save"].append(editor.press("save", {controls[0].name: f"{controls[0].value} and more"}))
                figures["lxml"].append(lxml_ms(data))
            peak = editor.megabytes("VmHWM")
    medians = {name: statistics.median(values[1:]) for name, values in figures.items()}
    print_row("Record", "lxml", "Open", "Save", "Button", "Page (kB)", "Peak (MB)", "Start (s)")
    print_row(
        record.name,
        f"{medians['lxml']:.0f}",
        *(f"{medians[step]:.0f} ({medians[step] / medians['lxml']:.1f}x)" for step in ("open", "save")),
        *(f"{medians[step]:.0f}" for step in ("button", "page")),
        f"{peak:.0f}",
        f"{start / 1000:.1f}",
    )


def stored(shape: Shape) -> None:
    """A script's edits of a record in the store, with the processor time of this process."""
    with temporary_site() as site:
        site.write("s.xsd", shape.schema)
        site.write("collections/aids.xml", '<collection><field name="name" xpath=".//name"/></collection>')
        site.editor(CELLS, ENDS, root=f"/{shape.root}")
        site.write("in/1.xml", data := shape.record(10 * MB, "First"))
        site.run("import", "aids", "in")
        times = [time.process_time()]
        mine = site.application.edit("e", id="1")
        times.append(time.process_time())
        theirs = site.application.edit("e", id="1")
        for edit, name in ((theirs, "box[900]/label"), (mine, "title")):
            edit[f"/{shape.root}/{name}"] = "Changed"
            edit.save()
            times.append(time.process_time())
        opening, saving, merging = (1000 * (end - start) for start, end in pairwise(times))
        print(
            f"\nStore: lxml {lxml_ms(data):.0f} ms, open {opening:.0f} ms, save {saving:.0f} ms, merge {merging:.0f} ms"
        )


def shapes(words: list[str]) -> None:
    print_row("Shape", "Schema", "lxml", "Open", "Save", "Button", "Page (kB)", "Memory", "Start (s)")
    for shape in SHAPES:
        for has_schema in (False, True) if not words or any(word in shape.name for word in words) else ():
            compare(shape, has_schema=has_schema)
    if not words or "limit" in words:
        limit(SHAPES[0])
    if not words or "store" in words:
        stored(SHAPES[0])


if __name__ == "__main__":
    if sys.argv[1:] and Path(sys.argv[1]).is_file():
        own_record(Path(sys.argv[1]), sys.argv[2:])
    else:
        shapes(sys.argv[1:])
