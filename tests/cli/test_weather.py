import json

import pytest
from typer.testing import CliRunner

from pvcool.cli import app
from tests.weather.years import plain, year


def pvcool(*arguments):
    result = CliRunner().invoke(app, ["weather", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_json_has_the_promised_keys():
    found = json.loads(pvcool("example:greensboro", "--json"))
    assert (found["latitude"], found["longitude"], found["altitude_m"]) == (36.1, -79.95, 273)
    assert found["ghi"] == pytest.approx(year().ghi.sum() / 1000, abs=0.01)
    assert found["temp_air_mean"] == pytest.approx(year().temp_air.mean(), abs=0.01)
    assert (found["clock_shift_min"], found["warnings"]) == (0, [])


def test_part_of_a_year_is_described_with_a_configs_settings(tmp_path):
    (tmp_path / "roof.csv").write_text(
        plain(year().loc[:"2019-03"].rename(columns={"ghi": "CM11"}))
    )
    (tmp_path / "config.yaml").write_text("weather: {columns: {ghi: CM11}, timezone: -5}\n")
    position = ("--latitude", 36.1, "--longitude", -79.95)
    text = pvcool(tmp_path / "roof.csv", *position, "--config", tmp_path / "config.yaml")
    assert "36.100° N, 79.950° W" in text
    assert "only 90 days" in text
