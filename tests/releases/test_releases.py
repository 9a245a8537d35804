"""Each file here lists a release's interface, and is never changed. Every later release has all of it."""

import configparser
from pathlib import Path

import pytest
from interface import from_text, interface
from support import ROOT

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.mark.parametrize("file", RELEASES, ids=lambda file: file.stem)
def test_nothing_of_a_release_is_gone(file):
    released, today = from_text(file.read_text()), interface()
    assert released["python"] >= {"create_app", "target"}
    assert sorted(released.keys() - today.keys()) == []
    assert {part: names - today[part] for part, names in released.items() if names - today[part]} == {}


def test_this_version_has_its_file():
    (setup := configparser.ConfigParser()).read(ROOT / "setup.cfg")
    assert setup["metadata"]["version"] in [file.stem for file in RELEASES]


def test_names_with_a_hyphen_are_left_to_applications():
    own = [part.split()[-1] for part in interface() if part.startswith(("command ", "element "))]
    assert [name for name in own if "-" in name] == []
