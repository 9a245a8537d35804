import pytest
import regex

from editorfw.definition.patterns import compile_java


@pytest.mark.parametrize(
    ("pattern", "good", "bad"),
    [
        (r"\p{L}+", "Łä", "a1"),
        (r"\d\w", "1a", "١a"),
        (r"[^\d\s]", "\xa0", "1"),
        (r"[\w-.]+", "a-.", "/"),
        (r"[\D]", "a", "1"),
        (r"\p{Alpha}\P{Digit}", "ab", "äb"),
        (r"\p{Punct}", "$", "a"),
        (r"\p{IsAlphabetic}\p{InGreek}\p{IsLatin}", "äβa", "aaa"),
        (r"\p{javaLowerCase}\p{javaUpperCase}\p{javaLetterOrDigit}", "äÄ1", "ÄÄ1"),
        (r"[a-z&&[^b]]", "a", "b"),
        (r"\Qa.b\E+", "a.bb", "axb"),
        (r"(?<x>.)\k<x>", "aa", "ab"),
        (r"\x{1F600}\u00e4", "😀ä", "xä"),
        (r"\Aa++\z", "aa", "b"),
        (r"a\hb\Rc\H", "a b\r\ncd", "a\nb\ncd"),
        (r"\0101\e\cI", "A\x1b\t", "A"),
        (r"(?i)straße", "STRAßE", "STRASSE"),
        (r"[a||b~~]+", "|~", "c"),
        (r"[+--]", ",", "a"),
        (r"[[:a]]", ":", "b"),
        (r"\\d", "\\d", "1"),
    ],
)
def test_a_pattern_means_what_it_does_in_java(pattern, good, bad):
    assert [bool(compile_java(pattern).fullmatch(text)) for text in (good, bad)] == [True, False]


@pytest.mark.parametrize("pattern", ["(", "[a", r"\p{Nothing}", r"\x{FFFFFFFFF}", "a{99999999999}"])
def test_a_faulty_pattern_raises_one_kind_of_error(pattern):
    with pytest.raises(regex.error):
        compile_java(pattern)
