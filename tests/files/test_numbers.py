import pytest

from pvcool.files.numbers import decimal_mark, parse_number


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("13,06", None, 13.06),
        ("−0,34", None, -0.34),
        ("0,123", ".", 0.123),
        ("1,5E-3", None, 0.0015),
        ("1.234,5", None, 1234.5),
        ("1,234.5", None, 1234.5),
        ("1\xa0234,5", None, 1234.5),
        ("1’234.5", None, 1234.5),
        ("12,34,567", None, 1234567),
        ("1,234", ",", 1.234),
        ("1,234", ".", 1234),
        ("1.234", None, 1.234),
    ],
)
def test_spellings(text, decimal, number):
    assert parse_number(text, decimal) == number


@pytest.mark.parametrize(("text", "decimal"), [("1,234", None), ("1,234", ".,"), ("1.234", ",")])
def test_an_ambiguous_number_is_refused_with_both_readings(text, decimal):
    with pytest.raises(ValueError, match=r"1\.234 or 1234"):
        parse_number(text, decimal)


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "1.2.3", "12 3", "3.Mai"])
def test_not_numbers(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1,234", "7", "a.epw"], None), (["0,2"], ","), (["1,234.5"], "."), (["0,2", "0.2"], ".,")],
)
def test_only_plain_cases_decide_the_decimal_mark(cells, mark):
    assert decimal_mark(cells) == mark
