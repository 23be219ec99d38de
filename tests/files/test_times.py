from math import nan

import pytest

from pvcool.files.times import split_time


@pytest.mark.parametrize(
    ("cell", "before", "hours", "zone_h"),
    [
        ("2024-06-21T13:30:00Z", "2024-06-21", 13.5, 0),
        ("21.06.2024, 13:30:36,0 MESZ", "21.06.2024", 13.51, 2),
        ("6/21/24 12:30 a.m. -03:30", "6/21/24", 0.5, -3.5),
        ("June 21 1 PM UTC+2", "June 21", 13, 2),
        ("13h30", "", 13.5, nan),
        ("24:00", "", 24, nan),
    ],
)
def test_a_time_is_split_from_its_date(cell, before, hours, zone_h):
    date, *seconds = split_time(cell)
    assert date == before
    assert seconds == pytest.approx([3600 * hours, 3600 * zone_h], nan_ok=True)


@pytest.mark.parametrize("cell", ["2024-06-21", "25:00", "13:00 PM", "12:75", "12:00 IST"])
def test_what_is_no_time(cell):
    assert split_time(cell) is None
