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
