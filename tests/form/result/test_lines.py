import pytest
from engine import Edit, cell

LINES = cell("k", '<textarea lines="true"/>')
RECORD = "<r>\n <k id='1'>one</k>\n <k id='2'>two\n  words</k>\n <k id='3'>one</k>\n</r>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("one\r\ntwo words\r\none\r\n\r\n", RECORD),
        ("one\ntwo words\nuno", RECORD.replace("'3'>one", "'3'>uno")),
        ("one\none", "<r>\n <k id='1'>one</k>\n <k id='3'>one</k>\n</r>"),
        (
            "two words\none\nnew\none",
            "<r>\n <k id='2'>two\n  words</k>\n <k id='1'>one</k>\n <k>new</k>\n <k id='3'>one</k>\n</r>",
        ),
        ("", "<r>\n</r>"),
    ],
)
def test_each_line_stays_its_element(text, expected):
    assert Edit(LINES, RECORD).save({"k": text}) == expected


def test_a_new_document_gets_an_element_for_each_line():
    assert Edit(LINES).save({"k": " a \n\nb\na"}) == "<r><k>a</k><k>b</k><k>a</k></r>"
