import pytest
from support import compact

CELLS = """<cell var="t[@type='a=b']"><textfield/></cell><cell var="p"><repeater><textfield/></repeater></cell>
<cell var="k"><list type="checkbox"><item value="x"/><item value="y"/></list></cell>
<cell var="n" label="Number"><textfield><condition type="integer"/></textfield></cell>"""


def test_values_are_set_and_rows_added_as_needed(site):
    site.editor(CELLS)
    assignments = ["/r/t[@type='a=b']=c=d", "/r/p[2]=two", "r/p[1]=one", "/r/k=x", "/r/k=y"]
    done = site.run("fill", "e", *(f"--set={assignment}" for assignment in assignments))
    assert compact(done.stdout) == '<r><t type="a=b">c=d</t><p>one</p><p>two</p><k>x</k><k>y</k></r>'
    assert (done.stderr, (site.folder / "data").exists()) == (b"", False)


def test_a_source_comes_back_in_its_own_bytes(site):
    site.editor(CELLS)
    source = "<r>\r\n<n>1</n>ü</r>".encode("utf-16")
    done = site.run("fill", "editors/e.xml", "--source", "-", "--set", "/r/n=2", input=source)
    assert done.stdout == source.replace(b"1", b"2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["e", "--set", "/r/n=x"], "/r/n: error: “Number” must be a whole number"),
        (["e", "--set", "/r/nn=1"], 'no control "/r/nn". Did you mean "/r/n"?'),
        (["e", "--source", "bad.xml"], "bad.xml:2: error: not well-formed"),
        (["editors/ee.xml"], 'Did you mean "editors/e.xml"?'),
    ],
)
def test_a_fault_is_named_and_nothing_printed(site, arguments, message):
    site.editor(CELLS)
    site.write("bad.xml", "<r>\n<a></r>")
    done = site.run("fill", *arguments, text=True)
    assert (done.returncode, done.stdout, message in done.stderr) == (1, "", True), done.stderr
