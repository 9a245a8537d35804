import random
import unicodedata

import pytest

from editorfw.document.words import Word, folded, spellings, words_of, written_words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("हिन्दी साहित्य", ["हिन्दी", "साहित्य"]),
        ("தமிழ் மொழி", ["தமிழ்", "மொழி"]),
        ("שָׁלוֹם", ["שלום"]),
        ("مُحَمَّـد", ["محمد"]),
        ("\u06a9تاب", ["\u0643تاب"]),
        ("I\ufe20U\ufe21riĭ Gogol\u02b9", ["iurii", "gogol"]),
        ("Hawai\u02bbi, \u02bfAlī", ["hawaii", "ali"]),
        ("Biblio\u00adthek\u200bStraße_Łódź", ["bibliothek", "strasse", "lodz"]),
        ("東京2020𠮷", ["東", "京", "2020", "𠮷"]),
        ("かが", ["か", "か\u3099"]),
        ("ภาษา", ["ภา", "าษ", "ษา"]),
        ("pp. 12-34", ["pp", "12", "34"]),
        ("ISBN 3-16-148410-X, 978 3 16 148410 0", ["isbn", "316148410x", "9783161484100"]),
        ("\u0301 \"*' \ud800", []),
    ],
    ids=range(14),
)
def test_words_stay_whole_and_lose_only_what_people_leave_out(text, words):
    assert [word.whole for word in words_of(text)] == [unicodedata.normalize("NFD", word) for word in words]


@pytest.mark.parametrize("mark", "'\u2019\u02bc\u02be")
def test_a_word_with_an_apostrophe_has_parts(mark):
    assert words_of(f"Qur{mark}ān") == [Word("quran", ("qur", "an"))]
    assert spellings(f"Qur{mark}ān, an") == ["an", "quran", "qur"]


def test_folding_keeps_punctuation():
    assert folded(" \u02bfAlī,\n O'Neil*") == "ali, o'neil*"


def test_written_words_keep_their_marks_and_nothing_that_a_query_language_obeys():
    words = ["हिन्दी", "שָׁלוֹם", "I\ufe20U\ufe21riĭ", "Hawai\u02bbi", "O'Neil", "U.S.A", "東京", "می\u200cروم"]
    assert written_words(' -"*:('.join(words)) == words
    assert written_words("Mu\u0308l\u00adler") == ["Müller"]


def test_a_long_text_has_the_spellings_that_it_would_have_without_the_shortcut(monkeypatch):
    pieces = ["978", "3", "16148", "4100", "1-2-3", "l'eau", "x,", "é.", "plain", "漢字", "ภาษา", "12345x", "|"]
    text = " ".join(random.Random(1).choices(pieces, k=20_000))
    found = spellings(text)
    monkeypatch.setattr("editorfw.document.words._MANY", 10**6)
    assert (sorted(found), "9783161484100" in found) == (sorted(spellings(text)), True)
