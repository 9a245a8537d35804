"""A parameter is data."""

import pytest

from editorfw.definition.uris import Filled, Refused, UriTemplate


@pytest.mark.parametrize(
    ("template", "value", "uri"),
    [
        ("webapp:records/{p}.xml", "a/b c", "webapp:records/a/b c.xml"),
        ("https://example.org/{p}", "a?b#c", "https://example.org/a%3Fb%23c"),
        ("request:find?q={p}", "../a&b=c", "request:find?q=..%2Fa%26b%3Dc"),
    ],
)
def test_a_parameter_fills_only_its_own_place(template, value, uri):
    assert UriTemplate(template).fill({"p": value}) == Filled(uri)


@pytest.mark.parametrize(
    ("template", "value"),
    [*(("webapp:records/{p}.xml", value) for value in ("", "../x", "a/../../x", ".git/x", "a\\b", "a\0")),
     ("https://example.org/{p}", "a/b"), ("xslStyle:{p}:webapp:a.xml", "a:session")],
)  # fmt: skip
def test_a_parameter_that_would_leave_its_place_is_refused(template, value):
    with pytest.raises(Refused, match='parameter "p"'):
        UriTemplate(template).fill({"p": value})


@pytest.mark.parametrize(
    ("template", "value", "chosen"),
    [
        ("{p}", "session:key", "session:key"),
        ("xslStyle:s:{p}", "session:key", "session:key"),
        ("https://example.org{p}/x", "x", "https://example.orgx/x"),
        ("se{p}", "ssion:key", "session:key"),
    ],
)
def test_a_parameter_that_chooses_scheme_or_host_needs_permission(template, value, chosen):
    assert UriTemplate(template).fill({"p": value}).chosen == chosen
