"""What is imported decides how long a start takes."""

import subprocess
import sys

import pytest
from engine import cell

HELP = "from editorfw.cli import main; main(['--help'], standalone_mode=False)"
FIRST_FORM = """import editorfw, webob
request = webob.Request.blank("/edit/e", remote_addr="127.0.0.1")
assert request.get_response(editorfw.create_app(".")).status_code == 200"""


@pytest.mark.parametrize(
    ("program", "unneeded"),
    [
        (HELP, {"lxml", "pyramid", "sqlalchemy", "hashlib", "socket", "editorfw.definition"}),
        (
            FIRST_FORM,
            {"alembic", "babel", "cryptography", "PIL", "openpyxl", "sqlalchemy.dialects.postgresql"}
            | {"editorfw.schema.loader", "editorfw.features.xeditor.edit", "editorfw.features.sql.mapping"},
        ),
    ],
    ids=["help", "first form"],
)
def test_a_start_loads_nothing_that_few_need(site, program, unneeded):
    site.editor(cell("a"), record="<r/>")
    command = [sys.executable, "-c", f"{program}\nimport sys; print(*sys.modules)"]
    done = subprocess.run(command, cwd=site.folder, capture_output=True, text=True, check=True)
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "editorfw.plugins" in loaded
    assert loaded & unneeded == set()
