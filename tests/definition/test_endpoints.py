import pytest
from engine import compiled, editor, faults

from editorfw.definition.endpoints import first_complete

SOURCES = '<source uri="a:{x}{y}"/><source uri="b:{x}"/><source url="records/ID.xml" token="ID"/>'


@pytest.mark.parametrize(
    ("params", "uri"),
    [
        ({"x": "1", "y": "2"}, "a:12"),
        ({"x": "1", "y": ""}, "b:1"),
        ({"XSL.editor.source.id": "7"}, "webapp:records/7.xml"),
        ({"x": "1", "XSL.editor.source.new": "true"}, None),
        ({}, None),
    ],
)
def test_the_first_source_with_all_its_parameters_counts(params, uri):
    source = compiled(editor("", SOURCES)).source(params)
    assert (source and source.uri.fill(params).uri) == uri


def test_the_first_cancel_url_with_all_its_parameters_counts():
    urls = compiled(editor("", '<cancel url="{back}"/><cancel url="/home"/>')).cancel_urls
    assert [first_complete(urls, params).text for params in ({}, {"back": "/"})] == ["/home", "{back}"]


@pytest.mark.parametrize(
    ("head", "handler"),
    [("", "display"), ('<target type="servlet" name="Check"/>', "Check"), ('<target type="url" url="/x"/>', "url")],
)
def test_a_target_names_its_handler(head, handler):
    assert compiled(editor("", head)).target.handler == handler


def test_a_target_needs_its_destination():
    assert faults(editor("", '<target type="webapp"/>')) == [
        'editors/e.xml:1: error: <target type="webapp"> needs "name".'
    ]
