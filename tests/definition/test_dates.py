import pytest
from engine import Edit, cell, fields

DATE = cell("d", '<textfield type="edtf"/>')


@pytest.mark.parametrize("text", ["1865", "1865-05", "1865~", "1864-02-29", "186X", "1865/1870", "1865/..", "-0044"])
def test_a_date_keeps_its_precision(text):
    edit = Edit(DATE)
    assert (edit.problems({"d": text}), edit.save()) == ({}, f"<r><d>{text}</d></r>")


@pytest.mark.parametrize("text", ["65", "1865-13", "1865-5", "1865-02-29", "1870/1865", "about 1865", "1865" * 40])
def test_what_is_no_date_is_refused(text):
    assert Edit(DATE).problems({"d": text}) == {"d": "not_edtf"}


@pytest.mark.parametrize(
    ("a", "b", "holds"), [("1865-05", "1865", True), ("1865", "1865-05", True), ("1866", "1865-12", False)]
)
def test_dates_of_different_precision_compare_as_far_as_they_are_known(a, b, holds):
    cells = fields("a", "b") + '<condition field1="a" operator="&lt;=" field2="b" type="edtf"/>'
    assert (Edit(cells).problems({"a": a, "b": b}) == {}) is holds
