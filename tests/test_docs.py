import importlib
import re
import shlex
import subprocess
import sys

import pytest
import webtest
from interface import PUBLIC_MEMBERS, interface
from support import ROOT

from editorfw import plugins
from editorfw.app.application import REGISTRY_KEY

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_in(*names):
    """All that the pages set as code."""
    text = "\n".join(page.read_text() for page in PAGES if not names or page.stem in names)
    return "\n".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.DOTALL))


def missing(names, code):
    return sorted(name for name in names if not re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", code))


def parts(today, kind):
    return {part.removeprefix(f"{kind} "): names for part, names in today.items() if part.startswith(f"{kind} ")}


def lines_with(word, code):
    return "\n".join(re.findall(rf"(?<![\w-]){re.escape(word)}(?![\w-]).*", code))


@pytest.fixture(scope="module")
def today():
    return interface()


def test_the_python_api_is_documented(today):
    assert missing(today["python"], code_in("python")) == []
    code = code_in("python", "scripts", "records-api", "own-controls")
    members = {**parts(today, "class"), **parts(today, "object")}
    assert {kind: missing(names, code) for kind, names in members.items() if missing(names, code)} == {}


def test_parameters_are_documented_by_their_names(today):
    code, lacking = code_in(), {}
    for function, words in parts(today, "function").items():
        # Where a user writes a function or names a hook, the required ones are never passed by name.
        named = [word for word in words if word[0] != "(" or function.startswith("Records.")]
        names = re.findall(r"[a-z_]+", " ".join(named))
        lacking[function] = missing(names, lines_with(function.rpartition(".")[2], code))
    assert {function: names for function, names in lacking.items() if names} == {}


def test_the_manual_uses_nothing_internal(today):
    code = code_in(*(page.stem for page in PAGES if page.stem != "architecture"))
    assert re.findall(r"(?:from|import) editorfw\.\S+", code) == []
    imported = re.findall(r"\w+", " ".join(re.findall(r"from editorfw import (.*)", code)))
    assert {*imported, *re.findall(r"(?<![\w.])editorfw\.(\w+)\(", code)} <= today["python"]
    for name, public in (*PUBLIC_MEMBERS.items(), ("submission", today["class Submission"])):
        if name != "request":
            assert {*re.findall(rf"(?<![\w/-]){name}\.(?!xml\b)(\w+)", code)} <= public


def test_each_setting_is_documented(today):
    assert missing(today["settings"], code_in("commands")) == []


def test_each_command_is_documented_with_its_options(today):
    code, lacking = code_in(), {}
    for command, words in parts(today, "command").items():
        group, _, name = command.rpartition(" ")
        usage = lines_with(command, code) or lines_with(name, lines_with(group, code))
        lacking[command] = missing([name, *(word.rstrip("=") for word in words if word[0] == "-")], usage)
    assert {command: names for command, names in lacking.items() if names} == {}


def test_each_route_is_listed(today):
    assert today["routes"] == {*re.findall(r"`(/[^`]*)`", (ROOT / "docs/routes.md").read_text())} - {"/_editorfw/…"}


def test_each_element_has_its_attributes_on_a_page_that_names_it(today):
    codes, lacking = [code_in(page.stem) for page in PAGES], {}
    for element, attributes in parts(today, "element").items():
        about = "\n".join(code for code in codes if not missing([element], code))
        lacking[element] = missing([element, *attributes - {"class", "i18n", "style"}], about)
    assert {element: names for element, names in lacking.items() if names} == {}


def test_the_css_variables_of_the_manual_have_an_effect(today):
    assert {*re.findall(r"--ef-[\w-]+", code_in())} == today["css"]


def test_built_in_hooks_are_documented(site):
    hooks = site.app.registry[REGISTRY_KEY].hooks
    assert (
        missing(hooks.targets, code_in("sources-and-targets")) == missing(hooks.validators, code_in("conditions")) == []
    )
    assert [scheme for scheme in hooks.resolvers if f"`{scheme}:" not in code_in().lower()] == []


def test_the_architecture_names_every_feature_and_only_files_that_exist():
    paths = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / "docs/architecture.md").read_text())
    places = ROOT, ROOT / "editorfw", ROOT / "editorfw/features", ROOT / "editorfw/render"
    assert [path for path in paths if not any((place / path).exists() for place in places)] == []
    assert [name for name in plugins.features() if f"{name}/" not in paths] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else []
        assert target.exists(), name
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def follow(site, page):
    """Writes the page's files and runs its commands. Returns the XML that belongs to no file."""
    loose = []
    for name, kind, text in re.findall(
        r"(?s)(?:`([\w/.]+)`:\n\n)?```(\w+)\n(.*?)```", (ROOT / f"docs/{page}.md").read_text()
    ):
        if name:
            site.write(name, text)
        elif kind == "xml":
            loose.append(text)
        for command, printed in re.findall(r"(?m)^\$ editorfw (.*)\n((?:[^$].*\n)*)", text):
            done = site.run(*shlex.split(command), text=True)
            assert done.stdout + done.stderr == printed
    return loose


@pytest.mark.parametrize("page", ["language", "controls", "saving", "dynamic-forms", "sources-and-targets"])
def test_the_examples_of_the_reference_run(site, page):
    site.settings.update(smtp_url="outbox", mail_from="forms@example.org")
    for number, text in enumerate(follow(site, page)):
        head, cells = (text, '<cell var="a"><textfield/></cell>') if text.startswith("<target") else ("", text)
        site.editor(cells, head, name=f"example{number}")
    assert re.fullmatch(r"[1-9]\d* editors?, 0 errors, 0 warnings\n", said := site.run("check", text=True).stdout), said


def test_the_tutorial_does_what_it_says(site):
    follow(site, "tutorial")
    assert site.open("/edit/letter?id=1865").save({"/letter/person": "Marsh"}).status == 303
    assert "Person Marsh 1" in site.open("/records/letters?q=harbour&sort=date").text


def test_the_examples_of_preserve_run():
    blocks = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/preserve.md").read_text())
    assert len(blocks) > 1
    exec("\n".join(blocks), {})


def test_the_script_the_tests_and_the_command_of_the_manual_run(site):
    site.run("init", ".")
    for name, text in re.findall(r"(?s)`([\w/.]+)`:\n\n```\w+\n(.*?)```", (ROOT / "docs/scripts.md").read_text()):
        site.write(name, text)
    before = (site.folder / "records/alice.xml").read_text()
    subprocess.run([sys.executable, "retitle.py"], cwd=site.folder, check=True)
    title = "Alice's Adventures in Wonderland"
    assert (site.folder / "records/alice.xml").read_text() == before.replace(title, title.upper())
    assert site.run("show-title", "alice", text=True).stdout == title.upper() + "\n"
    tested = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=site.folder, capture_output=True, text=True)
    assert "3 passed" in tested.stdout


def test_the_host_with_its_own_database_keeps_two_edits(site, monkeypatch):
    follow(site, "host-database")
    monkeypatch.chdir(site.folder)
    monkeypatch.syspath_prepend(site.folder)
    record = b"<letter ><title>A</title><!-- c --><place>B</place></letter>"
    host = importlib.import_module("archive")
    app = host.make_app()
    assert site.open("/letters/1", webtest.TestApp(app))["/letter/title"] == "Home"
    assert site.open("/edit/letter", webtest.TestApp(app)).save({"/letter/title": "X"}).status == 422
    with host.connect() as database:
        database.execute("UPDATE letters SET xml = ?", [record])
    first, second = (site.open("/letters/1", webtest.TestApp(app)) for _ in range(2))
    assert (first.save({"/letter/title": "X"}).status, second.save({"/letter/place": "Y"}).status) == (303, 303)
    assert host.read_letter("letters:1") == record.replace(b"A", b"X").replace(b"B", b"Y")
