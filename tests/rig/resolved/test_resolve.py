from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pvcool

MODULE = "module: {power_w: 400, length_m: 1.7, width_m: 1.1}\ntilt: 25\n"


@pytest.fixture
def rig(tmp_path):
    def write(variant):
        path = tmp_path / "rig.yaml"
        path.write_text(f"{MODULE}variant: {{cooling: {variant}}}\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def log(tmp_path):
    """Two mornings, a week apart."""
    times = [f"2024-06-{day} {hour:02}:00" for day in ("01", "08") for hour in (9, 10, 11)]
    sun = [300, 600, 800, 400, 950, 700]
    path = tmp_path / "log.csv"
    table = pd.DataFrame({"time": times, "poa_global": sun, "temp_air": 30, "wind_speed": 2})
    table.to_csv(path, index=False)
    return path


@pytest.fixture
def command(pvcool):
    return partial(pvcool, "resolve")


def test_heat_runs_from_the_cell_to_the_film_which_warms_on_its_way(rig):
    result = pvcool.resolve(rig("front_film"), poa_global=900, temp_inlet=20)
    towards_water = ["cell", "front_encapsulant", "glass", "front_surface"]
    layers = result["temp_layer"].sel(layer=towards_water)
    assert (layers.diff("layer") < 0).all()
    assert (layers.sel(layer="front_surface") > result["temp_water"]).all()
    assert (result["temp_water"].diff("position") > 0).all()
    assert 20 < result["temp_water"][0] < result["temp_water"][-1] < result["temp_outlet"]
    assert "wick_temp" not in result


def test_a_bare_module_has_no_water(rig, command):
    assert pvcool.resolve(rig("none"))["temp_water"].isnull().all()
    code, text = command(rig("none"))
    assert code == 0
    assert "rear_surface" in text
    assert "water" not in text.lower()


def test_a_starved_wick_has_a_field_and_a_dry_end(rig):
    result = pvcool.resolve(rig("rear_wick, flow_l_min: 0.008"))
    assert np.isnan(result["temp_water"][-1])
    assert (result["wick_velocity_along"][:, 0] > 0).all()
    assert (result["wick_velocity_along"][:, -1] == 0).all()
    assert result["wick_temp"][:, -1].min() > result["wick_temp"][:, 10].max() + 10


def test_it_says_when_no_water_ran(rig):
    assert "no water ran" in pvcool.resolve(rig("rear_wick"), temp_air=-10).attrs["notes"]


def test_a_log_gives_a_row_for_each_time_close_to_its_replay(rig, log):
    result, replayed = (
        pvcool.resolve(rig("rear_channel"), log),
        pvcool.replay(rig("rear_channel"), log),
    )
    assert list(result["time"].to_numpy()) == list(pd.to_datetime(replayed.table["time"]))
    assert result["temp_cell"].to_numpy() == pytest.approx(replayed.table["temp_cell"], abs=0.5)


def test_the_command_writes_netcdf_and_a_plot_of_the_sunniest_row(rig, log, command, tmp_path):
    out, plot = tmp_path / "day.nc", tmp_path / "day.png"
    code, text = command(rig("rear_wick"), log, "--out", out, "--plot", plot)
    assert code == 0
    assert "2024-06-08 10:00, 950 W/m²" in text
    assert plot.read_bytes().startswith(b"\x89PNG")
    saved = xr.load_dataset(out)
    assert saved["temp_layer"].dims == ("time", "layer", "position")
    assert saved["wick_temp"].attrs["units"] == "degC"


def test_the_command_writes_the_profiles_as_csv(rig, command, tmp_path):
    assert command(rig("rear_channel"), "--temp-inlet", 15, "--out", tmp_path / "p.csv")[0] == 0
    table = pd.read_csv(tmp_path / "p.csv")
    assert table["position_m"].between(0, 1.7).all()
    assert (table["temp_cell"] > table["temp_water"]).all()
    assert table["temp_water"][0] == pytest.approx(15, abs=0.5)


def test_mistakes_exit_with_2_and_leave_the_log_alone(rig, log, command):
    path, before = rig("front_film"), log.read_bytes()
    for arguments, remedy in [
        (["--temp-air", 300], "temp_air: 300 is outside -60 to 60 °C"),
        (["--poa-global", "nan"], "poa_global: nan is not a number"),
        ([log, "--temp-air", 30], "leave out temp_air"),
        ([log, "--out", log], "this command uses that file"),
        (["--plot", "field.doc"], "end the name in one of .png"),
    ]:
        code, text = command(path, *arguments)
        assert (code, remedy in text) == (2, True), text
    assert log.read_bytes() == before
    with pytest.raises(pvcool.InputError, match=r"operating point.*irradiance"):
        pvcool.resolve(path, irradiance=800)
