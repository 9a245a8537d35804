import pytest

from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.structure.pagination import Pagination
from editorfw.features.mets.structure.ranges import positions_in, spelled


@pytest.mark.parametrize(
    ("mode", "labels", "fictitious"),
    [
        ("pages", "1 2 3", "[1]"),
        ("columns", "1 3 5", "[1]"),
        ("foliation", "1 1 2", "[1]"),
        ("recto-verso", "1r 1v 2r", "[1]r"),
        ("opened-leaves", "1v-2r 2v-3r 3v-4r", "[1]v-[2]r"),
        ("double-pages", "1-2 3-4 5-6", "[1]-[2]"),
        ("blank-versos", "1 uncounted 2", "[1]"),
    ],
)
def test_each_mode(mode, labels, fictitious):
    assert Pagination("1", mode=mode).labels(3) == labels.split()
    assert Pagination("1", mode=mode, is_fictitious=True).labels(1) == [fictitious]


@pytest.mark.parametrize(
    ("wanted", "labels"),
    [
        (Pagination("viii", "roman"), ["viii", "ix", "x"]),
        (Pagination("XXXVIIII", "roman"), ["XXXIX", "XL", "XLI"]),
        (Pagination("1998", "roman"), ["MCMXCVIII", "MCMXCIX", "MM"]),
        (Pagination("iv", "roman", "recto-verso"), ["ivr", "ivv", "vr"]),
        (Pagination("y", "letters"), ["y", "z", "aa"]),
        (Pagination("AZ", "letters"), ["AZ", "BA", "BB"]),
        (Pagination(" 9v ", mode="recto-verso"), ["9v", "10r", "10v"]),
        (Pagination("0", mode="double-pages", separator=" "), ["0 1", "2 3", "4 5"]),
        (Pagination("Plate", "text"), ["Plate"] * 3),
        (Pagination("", "uncounted"), ["uncounted"] * 3),
    ],
)
def test_each_type(wanted, labels):
    assert wanted.labels(3) == labels


@pytest.mark.parametrize(
    ("start", "kind"),
    [("", "arabic"), ("iii", "arabic"), ("9v", "arabic"), ("iic", "roman"), ("4999", "roman"), ("aB", "letters")],
)
def test_a_start_that_does_not_fit_is_refused(start, kind):
    with pytest.raises(Refusal):
        Pagination(start, kind).labels(2)


def test_ranges_as_people_type_them():
    assert spelled(positions_in(" 9,3 \u2013 5  6, 11-", 12)) == "3-6, 9, 11-12"
    for text, key in (("5-3", "reversed"), ("0", "no_page"), ("1-999999999", "no_page"), ("iv", "bad_range")):
        with pytest.raises(Refusal, match=key):
            positions_in(text, 12)
