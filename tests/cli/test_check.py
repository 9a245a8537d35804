def test_every_fault_of_a_folder_is_reported_in_one_run(site):
    site.write("imports/p.xml", '<i><panel id="address"/>\n<panel id="p"><cell ref="adress"/></panel></i>')
    site.editor('<cell ref="p"/>', components='<include uri="webapp:imports/p.xml"/>', name="one")
    site.editor('<cell var="a" colpsan="2"><textfield/></cell>', '<target type="servlet" name="Nobody"/>', name="two")
    done = site.run("check", text=True)
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        'editors/two.xml:1: warning: <cell> has no attribute "colpsan". Did you mean "colspan"?',
        'editors/two.xml:1: warning: no target "Nobody" is registered.',
        'imports/p.xml:2: error: ref="adress" names no component. Did you mean "address"?',
        "  included from editors/one.xml:1",
        "2 editors, 1 error, 2 warnings",
    ]
    assert site.run("check", "editors/two.xml").returncode == 0


def test_the_examples_have_no_fault(examples):
    done = examples.run("check", text=True)
    assert done.stdout.endswith(" editors, 0 errors, 0 warnings\n"), done.stdout + done.stderr


def test_a_masks_unknown_fields_and_a_missing_mail_template_are_named(site):
    site.write("collections/books.xml", '<collection><field name="title" xpath="title"/></collection>')
    site.editor("", '<target type="store" collection="books"/><target type="mail" to="a@b.c" template="mails/x.txt"/>')
    cells = """<cell var="condition[@field='titel,allMeta']/@value"><textfield/></cell>
    <hidden var="condition2/@field" default="kind"/><hidden var="hosts/host/@field" default="local"/>"""
    site.editor(cells, '<target type="search" collection="books"/>', name="mask", root="/query")
    assert sorted(site.run("check", text=True).stdout.splitlines()[:-1]) == [
        "editors/e.xml:1: warning: there is no file mails/x.txt.",
        'editors/mask.xml:1: warning: the collection books has no field "titel". Did you mean "title"?',
        'editors/mask.xml:2: warning: the collection books has no field "kind".',
    ]


def test_a_source_with_a_misspelt_collection_is_named(site):
    site.editor('<cell var="a"><textfield/></cell>', '<target type="store" collection="books"/>')
    site.editor('<cell var="a"><textfield/></cell>', '<source uri="record:boks/{id}"/>', name="view")
    assert 'collection "boks". Did you mean "books"?' in site.run("check", text=True).stdout


def test_the_forms_of_an_application_in_a_subfolder_are_not_this_one_s(site):
    site.editor('<cell var="a"><textfield/></cell>')
    site.write("other/editorfw.ini", "")
    site.write("other/forms/broken.xed", "<")
    assert site.run("check", text=True).stdout == "1 editor, 0 errors, 0 warnings\n"
    assert "broken" not in site.open("/").text


def test_a_template_that_does_not_compile_is_named(site):
    site.editor('<cell var="a"><textfield/></cell>')
    site.write("templates/page.pt", '<p>\n<b tal:conditio="user"/></p>')
    site.write("templates/form.pt", "<p>\n\n${a b}</p>")
    lines = site.run("check", text=True).stdout.splitlines()
    assert [line.partition(" error: ")[0] for line in lines[:2]] == ["templates/form.pt:3:", "templates/page.pt:2:"]
    assert lines[2] == "1 editor, 2 errors, 0 warnings"
