import re
import shutil
import subprocess
import sys
import zipfile

from interface import extras
from support import ROOT

LIBRARIES = {
    "images": "PIL",
    "postgresql": "psycopg",
    "pronom": "pygfried",
    "rdf": "pyoxigraph",
    "s3": "s3fs",
    "xlsx": "openpyxl",
    "xslt3": "saxonche",
}
WITHOUT_EXTRAS = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(sys.argv[1:]))
import editorfw
for module in pkgutil.walk_packages(editorfw.__path__, "editorfw."):
    if module.name != "editorfw.__main__":
        importlib.import_module(module.name)
app = editorfw.open_app(".", databases="own=postgresql:///own?host=/nowhere")
edit = app.edit("book", id="alice")
edit["/book/title"] = "New"
edit.save()
try:
    app.edit("e", id="1")
except Exception as error:
    print(error)
"""


def test_the_wheel_holds_every_file_of_the_package(tmp_path):
    shutil.copytree(ROOT / "editorfw", tmp_path / "editorfw", ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("setup.cfg", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    files = {file.relative_to(tmp_path).as_posix() for file in (tmp_path / "editorfw").rglob("*") if file.is_file()}
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    (wheel,) = (tmp_path / "dist").iterdir()
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == files


def test_the_core_needs_no_extra_and_gives_no_warning(site):
    site.run("init", ".")
    site.write("mappings/m.xml", '<mapping database="own" table="t" var="/r"><column name="id" var="@id"/></mapping>')
    site.editor("", '<source uri="sql:m/{id}"/>')
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", WITHOUT_EXTRAS, *LIBRARIES.values(), "fsspec"],
        cwd=site.folder,
        capture_output=True,
        text=True,
    )
    assert (done.stderr, done.stdout) == ("", 'the database "own" needs a driver: pip install "editorfw[postgresql]"\n')
    assert b"<title>New</title>" in (site.folder / "records/alice.xml").read_bytes()


def test_each_extra_is_named_with_its_command():
    def named_in(folder, *kinds):
        texts = (file.read_text() for kind in kinds for file in (ROOT / folder).rglob(f"*.{kind}"))
        return {name for text in texts for name in re.findall(r'pip install "editorfw\[(\w+)]"', text)}

    assert extras() == set(LIBRARIES) == named_in("editorfw", "py", "pt", "properties") == named_in("docs", "md")
