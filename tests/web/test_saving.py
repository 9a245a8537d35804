import pytest
from pyramid.exceptions import ConfigurationConflictError
from support import Site, compact

FIELD = '<cell var="a" label="A"><textfield/></cell>'
IMPORTS = """
from pyramid.httpexceptions import HTTPFound
from pyramid.response import Response
from editorfw import Rejected, target
"""


@pytest.fixture
def handled_by(site):
    def opened(body, head="", url="/edit/e", **options):
        site.write("servlets/h.py", f'{IMPORTS}\n@target("H")\ndef handle(submission):\n    {body}\n')
        site.editor(FIELD, f'<target type="servlet" name="H" shelf="7"/>{head}', **options)
        return site.open(url)

    return opened


def test_a_handler_gets_the_result_the_source_and_the_parameters(handled_by):
    body = (
        "s = submission; return Response(json=[s.xml.findtext('a'), s.data.decode(), s.source.decode(), "
        "s.params['id'], s.params['/r/a'], s.params['x'], s.options['shelf'], s.values])"
    )
    page = handled_by(body, url="/edit/e?id=1&XSL.target.param.0=x=y=z", record="<r><a>old</a></r>")
    assert page.save({"/r/a": "new"}).response.json == [
        "new", "<r><a>new</a></r>", "<r><a>old</a></r>", "1", "new", "y=z", "7", [["/r/a", "new"]],
    ]  # fmt: skip


def test_a_post_cannot_change_the_parameters_of_its_page(site, handled_by):
    token = handled_by("return Response(submission.params['id'] + submission.query['id'])", url="/edit/e?id=1")["_form"]
    assert site.client.post("/edit/e?id=2", {"_form": token, "id": "3"}).text == "11"


@pytest.mark.parametrize(("path", "marked"), [("/r/a", ["/r/a"]), ("r/a[1]", ["/r/a"]), (None, []), ("/r/zz", [])])
def test_a_rejection_returns_the_form_with_its_message_as_text(handled_by, path, marked):
    page = handled_by(f"raise Rejected('<b>Taken</b>', path={path!r})").save({"/r/a": "x"})
    assert (page.status, page.invalid, page.summary, page["/r/a"]) == (422, marked, ["<b>Taken</b>"], "x")


@pytest.mark.parametrize("body", ["raise KeyError('inner detail')", "return 'inner detail'"])
def test_a_failing_handler_costs_no_input_and_is_logged(handled_by, caplog, body):
    page = handled_by(body).save({"/r/a": "x"})
    assert (page.status, page["/r/a"], "inner detail" in page.text) == (500, "x", False)
    assert "Traceback" in caplog.text


def test_a_handler_may_raise_a_redirect(handled_by):
    assert handled_by("raise HTTPFound('/next')").save().location == "/next"


def test_a_handler_that_returns_nothing_gets_a_notice_once(site, handled_by):
    assert "Your changes were saved." in handled_by("pass").save().follow().text
    assert "saved" not in site.open().text


def test_an_unregistered_target_keeps_the_input_and_names_the_place(site):
    site.editor(FIELD, '<target type="debgu"/>')
    page = site.open().save({"/r/a": "x"})
    assert page["/r/a"] == "x"
    assert 'editors/e.xml:1: error: no target "debgu" is registered. Did you mean "debug"?' in page.summary


def test_an_application_replaces_a_built_in_target_only_for_itself(site, tmp_path, template_cache):
    other = Site(tmp_path / "other", template_cache)
    site.write("servlets/h.py", f'{IMPORTS}\n@target("display")\ndef own(submission): return Response("own")')
    for each in (site, other):
        each.editor(FIELD)
    assert (site.open().save().body, compact(other.open().save().body)) == (b"own", "<r/>")
    assert not list(site.folder.rglob("__pycache__"))


def test_two_targets_of_one_name_are_a_conflict_that_names_both(site):
    for name in ("one", "two"):
        site.write(f"servlets/{name}.py", f'{IMPORTS}\n@target("H")\ndef handle(submission): pass')
    with pytest.raises(ConfigurationConflictError, match=r"(?s)one\.py.*two\.py"):
        site.open()


def stylesheet(content):
    return f'<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">{content}</xsl:stylesheet>'


def test_a_postprocessor_transforms_the_result_and_may_include_stylesheets(site):
    site.write("xsl/p.xsl", stylesheet('<xsl:include href="sub/q.xsl"/>'))
    site.write("xsl/sub/q.xsl", stylesheet('<xsl:template match="r"><s><xsl:value-of select="a"/></s></xsl:template>'))
    site.editor(FIELD, '<postprocessor stylesheet="p.xsl"/>')
    assert compact(site.open().save({"/r/a": "x"}).body) == "<s>x</s>"


@pytest.mark.parametrize(
    "content",
    [
        """<xsl:template match="/"><s><xsl:copy-of select="document('{uri}')"/></s></xsl:template>""",
        '<xsl:include href="{uri}"/>',
        '<xsl:include href="../private.xsl"/>',
    ],
)
def test_a_postprocessor_reaches_no_file(site, content):
    private = site.write("private.xsl", stylesheet('<xsl:template match="/"><s>private</s></xsl:template>'))
    site.write("xsl/p.xsl", stylesheet(content.format(uri=private.as_uri())))
    site.editor(FIELD, '<postprocessor stylesheet="p.xsl"/>')
    page = site.open().save({"/r/a": "x"})
    assert (page.status, page["/r/a"]) == (500, "x")
