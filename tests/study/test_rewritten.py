"""However a study's files are saved, they give the same study or a clear error."""

import csv
import io
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvcool.errors import InputError
from pvcool.study.load import load_study

NAMES = ["007", "NA", "no", "a/b", "Zürich Süd", "{x}", "=1+1", 'a, "b"; c', "#1", "1e3"]
CONFIG = """sites: table
system: {module: {power_w: 400}, losses_pct: 12}
economics: {years: 20, tariff_periods: [{months: [1], factor: 2}]}
variants:
  a: {cooling: [front_film, rear_wick], control: thermostat, on_above_c: [35, 45]}
"""
HEADER = ["site", "weather", "latitude", "longitude", "capacity_kwp"]

sites = st.lists(
    st.tuples(
        st.sampled_from(NAMES),
        st.integers(-8999, 8999).map(lambda n: n / 100),
        st.integers(-179_999, 179_999).map(lambda n: n / 1000),
        st.integers(1, 99_999).map(lambda n: n / 10),
    ),
    min_size=1,
    unique_by=lambda site: site[0],
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("study")


def load(folder, table, config=None):
    (folder / "config.yaml").write_bytes(CONFIG.encode() if config is None else config)
    (folder / "table").write_bytes(table)
    return load_study(folder)


def as_workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for (cell,) in book.active.iter_rows(max_col=1):
        cell.data_type = "s"  # or =1+1 would be a formula
    book.save(data)
    return data.getvalue()


@st.composite
def saved(draw, rows):
    def either(*options):
        return draw(st.sampled_from(options))

    case = either(str.lower, str.upper, str.title)
    header = [case(name) for name in either(HEADER, ["site", "weather", "lat", "lon", "kwp"])]
    lettered = either(False, True)
    body = [
        [name, "pvgis", f"{abs(north)} {'NS'[north < 0]}" if lettered else north, east, size]
        for name, north, east, size in rows
    ]
    gap = either([], [[]], [[""] * 5])
    table = [*either([], [["Our sites, as of May; draft"]]), *gap, header, *gap, *body, *gap]
    if either(False, False, False, True):
        return as_workbook(table)
    mark, pad = either(".", ","), either("", " ", "\xa0")
    for row in body:
        row[1:] = [pad + str(cell).replace(".", mark) + pad for cell in row[1:]]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=either(",", ";", "\t"),
        lineterminator=either("\n", "\r\n", "\r"),
        quoting=either(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(table)
    return text.getvalue().encode(either("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))


@settings(max_examples=150)
@given(sites, st.data())
def test_any_saving_gives_the_same_sites(folder, rows, data):
    study = load(folder, data.draw(saved(rows)))
    assert [(s.name, s.latitude, s.longitude, s.system.capacity_kwp) for s in study.sites] == rows


@st.composite
def damaged(draw, content):
    # As a share, because a workbook holds the time of saving, and so varies in length.
    start = draw(st.integers(0, 10_000)) * len(content) // 10_000
    end = start + draw(st.sampled_from([0, 1, 9, 10**9]))
    marks = st.text("{}[]:,;\"'&*!|>-\n\t 0", max_size=3).map(str.encode)
    return content[:start] + draw(st.binary(max_size=6) | marks) + content[end:]


@settings(max_examples=150)
@given(sites, st.data())
def test_a_damaged_table_is_read_or_refused_by_name(folder, rows, data):
    try:
        assert load(folder, data.draw(damaged(data.draw(saved(rows))))).sites
    except InputError as error:
        assert all(str(folder / "table") in problem for problem in error.problems)


@settings(max_examples=200)
@given(damaged(CONFIG.encode()))
def test_a_damaged_config_is_read_or_refused(folder, config):
    with suppress(InputError):
        assert load(folder, b"site,weather\na,example:miami", config).variants[0].name == "uncooled"
