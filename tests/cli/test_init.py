def test_the_starter_has_no_fault_and_is_never_written_over_other_files(site):
    assert site.run("init", ".").returncode == 0
    assert site.run("check", text=True).stdout == "1 editor, 0 errors, 0 warnings\n"
    site.write("editors/book.xml", "mine")
    assert "exists already" in site.run("init", ".", text=True).stderr
    assert (site.folder / "editors/book.xml").read_text() == "mine"
