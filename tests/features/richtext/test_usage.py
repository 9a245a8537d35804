from editorfw.features.richtext.usage import entities_of, usage_of

CELLS = '<cell var="p"><repeater page="5" max="99999"><textarea/></repeater></cell>'


def test_a_large_record_is_sampled_and_its_rare_markup_still_found(site):
    paragraphs = "<p>Some <hi>plain</hi> words, and more of them.</p>" * 12_000 + "<p><rare>&late;</rare></p>"
    doctype = '<!DOCTYPE r [<!ENTITY late "Late"><!ENTITY hidden "Secret">]>'
    site.editor(CELLS, record=f"{doctype}<r>{paragraphs}<unshown><b>&hidden;</b></unshown></r>")
    state = site.application.edit("e").state
    assert usage_of(state).counts == {"hi": 12_000, "rare": 1}
    assert entities_of(state, {}) == {"late": "Late"}
    assert sum(row.is_read for row in state.root.original.rows[0]) < 30
