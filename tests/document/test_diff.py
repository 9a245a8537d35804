from difflib import unified_diff

import pytest

from editorfw.document.diff import MAX_SHOWN, changed_lines

ROWS = [f"<i>{n}</i>\n" for n in range(40)]


@pytest.mark.parametrize(
    "new", [ROWS, ROWS[1:], [*ROWS, "<n/>"], [*ROWS[:9], "<n/>\n", *ROWS[10:14], *ROWS[15:30], "<m/>\n", *ROWS[30:]]]
)
def test_it_reads_as_a_unified_diff(new):
    lines = [line for _, line in changed_lines("".join(ROWS).encode(), "".join(new).encode())]
    assert lines == [line.rstrip("\n") for line in unified_diff(ROWS, new, n=2)][2:]


def test_a_record_on_one_line_shows_the_element_that_differs():
    old = b"<?xml version='1.0'?>\n<r>" + b"".join(b"<i>%d</i>" % n for n in range(9000)) + b"</r>"
    lines = [line for _, line in changed_lines(old, old.replace(b">5000<", b">x<"))]
    assert lines[:1] + lines[3:5] == ["@@ -2 +2 @@", "-<i>5000</i>", "+<i>x</i>"]
    assert len(lines) == 7


@pytest.mark.parametrize("piece", [b"text ", b"<i>text</i>\n"])
def test_what_is_shown_does_not_grow_with_the_record(piece):
    lines = changed_lines(b"<r/>", b"<r>" + piece * 150_000 + b"</r>")
    assert sum(len(line) for _, line in lines) <= MAX_SHOWN
    assert lines[-1] == ("place", "…")
