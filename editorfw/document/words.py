"""Text as words, in any script: for the search index, vocabularies and look-ups."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import regex

MAX_WORD = 60

_LETTER = r"[\p{L}\p{N}]"
# Chinese and Japanese have no spaces, so each of their characters is a word.
_IDEOGRAPH = rf"[{_LETTER}&&[\p{{Han}}\u3040-\u30ff]]"
# Thai, Lao, Khmer and Burmese have none either, but too few letters for that: they are found by pairs.
_UNSPACED = r"[\p{L}&&\p{Line_Break=SA}]"
_SPACED = rf"[{_LETTER}--{_IDEOGRAPH}--{_UNSPACED}]"
_PART = rf"{_SPACED}[{_SPACED}\p{{M}}]*+"
# What people may type or leave out within a word: apostrophes, the modifier letters of romanisations, geresh, ZWNJ.
_OPTIONAL = r"[\u02b9-\u02ff\u200c]"
_APOSTROPHE = r"['`\u2018\u2019\u05f3\u05f4]"
_HYPHEN = r"[\-\u2010-\u2015\u2212]"
_NUMBER = rf"(?:97[89](?: ?\d){{10}}|\d(?:{_HYPHEN}?\d){{6,40}}{_HYPHEN}?[\dx])(?!{_SPACED})"

_WRITTEN = regex.compile(rf"(?V1){_LETTER}(?:[{_LETTER}\p{{M}}]|[{_APOSTROPHE}.\u200c\u200d]{_LETTER}|\u200d)*")
_WORD = regex.compile(rf"(?V1){_NUMBER}|{_PART}(?:'+{_PART})*|{_IDEOGRAPH}\p{{M}}*|((?:{_UNSPACED}\p{{M}}*)+)")
_JOINTS = regex.compile(rf"(?V1)[' {_HYPHEN}]+")
_CLUSTER = regex.compile(r".\p{M}*")
_OPTIONALS = regex.compile(_OPTIONAL)
_APOSTROPHES = regex.compile(rf"(?V1)[{_OPTIONAL}{_APOSTROPHE}]")
_INVISIBLE = regex.compile(r"(?V1)[\p{Cf}--[\u200b-\u200d]]")
# Accents, vowel points and the nukta. The vowel signs of Indic scripts and the voicing of kana make other words.
_IGNORED = regex.compile(
    r"(?V1)[[\p{M}&&[\p{Inherited}\p{Cyrillic}\p{Hebrew}\p{Arabic}\p{Syriac}]--[\u3099\u309a]]"
    r"[\p{Cf}--[\u200b\u200c]]\u093c\u0640\x00-\x1f\p{Cs}]"
)
# Unicode does not take these apart. Arabic and Persian keyboards differ in the last five.
_PLAIN = {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
_PLAIN |= {"\u0671": "\u0627", "\u0649": "\u064a", "\u06cc": "\u064a", "\u06a9": "\u0643", "\u0629": "\u0647"}
_ACCENTS = re.compile("[\u00ad\u0300-\u036f]")
_MANY = 1000
_NOT_IN_NUMBER = regex.compile(r" (?:(?!\d)|(?<!\d ))")
_NOT_ASCII = re.compile("([^ -~]{1,30})")


class Word(NamedTuple):
    """Without case and accents."""

    whole: str
    #: Its pieces, if it has apostrophes or is a long number with hyphens. Others write it either way.
    parts: tuple[str, ...] = ()


def written_words(text: str) -> list[str]:
    """With their case, marks, inner apostrophes and dots, for a service that has its own rules."""
    return _WRITTEN.findall(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)))


def folded(text: str) -> str:
    """Without case and accents."""
    return plain if (plain := _plain(text)).isascii() else _OPTIONALS.sub("", plain)


def unaccented(text: str) -> str:
    """Without case and accents, but unlike ``folded`` character by character, so that a match can be placed."""
    return text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())


def words_of(text: str) -> list[Word]:
    return _split(_plain(text))


def spellings(text: str) -> list[str]:
    """All that a text is found by, each once."""
    simple, others = [], []
    # Most words need no pattern, and indexing is much quicker without.
    for each in _plain(text).split(" "):
        if each.isascii() and each.isalpha():
            simple.append(each[:MAX_WORD])
        else:
            others.append(each)
    if len(others) > _MANY:
        # A long text repeats itself. Only a number can go on after a space.
        pieces = dict.fromkeys(_NOT_IN_NUMBER.split(" ".join(others)))
        simple += [each[:MAX_WORD] for each in pieces if each.isascii() and each.isalnum()]
        others = [f"{each} |" for each in pieces if not (each.isascii() and each.isalnum())]
    rest = [each for word in _split(" ".join(others)) for each in (word.whole, *word.parts)] if others else []
    return list(dict.fromkeys(simple + rest))


def _split(plain: str) -> list[Word]:
    words = []
    for found in _WORD.finditer(_APOSTROPHES.sub("'", plain)):
        if found[1]:
            clusters = _CLUSTER.findall(found[1])
            words += [Word("".join(clusters[n : n + 2])[:MAX_WORD]) for n in range(max(len(clusters) - 1, 1))]
        elif found[0].isalnum() or len(parts := _JOINTS.split(found[0])) == 1:
            words.append(Word(found[0][:MAX_WORD]))
        else:
            words.append(Word("".join(parts)[:MAX_WORD], tuple(part[:MAX_WORD] for part in parts)))
    return words


def _plain(text: str) -> str:
    pieces = _NOT_ASCII.split(unicodedata.normalize("NFKD", " ".join(text.split())))
    pieces[1::2] = map(_plain_run, pieces[1::2])
    return "".join(pieces).lower()


@lru_cache(maxsize=4096)
def _plain_run(characters: str) -> str:
    return "".join([_PLAIN.get(each, each) for each in _IGNORED.sub("", characters).casefold()])
