import pytest

from editorfw.document.encoding import decode_plain_text
from editorfw.document.errors import DocumentError
from editorfw.document.record import Record
from editorfw.document.writer.revision import Revision
from editorfw.document.writer.writer import write


def edited(data, text):
    record = Record(data)
    revision = Revision(record, "r")
    revision.node(record.root[0]).content = text
    return write(revision, {})


@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-le", "\ufeff"), ("utf-16-be", "\ufeff"), ("utf-32-le", "\ufeff"),
     ("utf-16-be", ""), ("iso-8859-1", ""), ("windows-1252", ""), ("mac-roman", "")],
)  # fmt: skip
def test_an_edit_keeps_the_encoding_and_its_mark(encoding, mark):
    text = f'{mark}<?xml version="1.0" encoding="{encoding}"?><r><a>{{}}</a><b>ü</b></r>'
    assert edited(text.format("x").encode(encoding), "é") == text.format("é").encode(encoding)


def test_a_character_that_the_encoding_lacks_becomes_a_reference():
    head = b"<?xml version='1.0' encoding='ISO-8859-1'?>"
    assert edited(head + b"<r><a>x</a></r>", "Łó") == head + b"<r><a>&#321;\xf3</a></r>"


def test_a_second_spelling_of_a_character_is_kept():
    head = b"<?xml version='1.0' encoding='cp932'?>"
    assert edited(head + b"<r><a>x</a><b>\x87\x90</b></r>", "y") == head + b"<r><a>y</a><b>\x87\x90</b></r>"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"<r>\n\xe4</r>", "line 2: byte 0xE4 is not valid UTF-8"),
        (b"<?xml version='1.0' encoding='klingon'?><r/>", '"klingon" is unknown'),
        (b"<r>\n<a></r>", "line 2: not well-formed"),
    ],
)
def test_unreadable_bytes_name_cause_and_place(data, message):
    with pytest.raises(DocumentError, match=message):
        Record(data)


def test_external_entities_and_dtds_are_not_read(tmp_path):
    (tmp_path / "secret").write_text("hidden")
    uri = (tmp_path / "secret").as_uri()
    record = Record(f'<!DOCTYPE r SYSTEM "{uri}" [<!ENTITY s SYSTEM "{uri}">]><r>a&s;</r>'.encode())
    assert record.own_text(record.root) == "a"
    assert record.inner_markup(record.root) == "a&s;"


def test_one_stray_byte_does_not_garble_a_plain_text():
    assert decode_plain_text("Mühle – ".encode() + b"caf\xe9") == "Mühle – café"
    assert decode_plain_text("„Fuß“ à".encode("cp1252")) == "„Fuß“ à"
