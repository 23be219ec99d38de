"""Replay: steps, gaps and holes."""

import numpy as np
import pandas as pd
import pytest

from pvcool import replay
from tests.rig.rigs import CHANNEL, TANK_FILM, changeable, rig_with, steady

RESULTS = ["temp_cell", "temp_back", "temp_outlet", "power_dc", "heat"]
# Without radiation and wind the module is one capacity behind 20 W/(m² K): a hand calculation.
LINEAR = {
    "emissivity_front": 0,
    "emissivity_back": 0,
    "convection_still_w_m2k": 10,
    "convection_wind_j_m3k": 0,
}


def test_measured_columns_never_reach_the_simulation():
    log = changeable(flow_kg_s=0.03, temp_inlet=20.0)
    measured = log.assign(temp_back=90.0, temp_outlet=5.0, power_dc=1.0, heat=-400.0)
    rig = rig_with(CHANNEL)
    blind, seeing = replay(rig, log), replay(rig, measured)
    pd.testing.assert_frame_equal(blind.table, seeing.table)
    assert (list(blind.errors), set(seeing.errors)) == ([], set(RESULTS[1:]))


@pytest.mark.parametrize("step", ["2s", "5min", "1h"])
def test_steady_weather_is_settled_from_the_first_row_at_any_step(step):
    table = replay(rig_with(thermal=LINEAR), steady(step=step)).table
    # 720 W/m² absorbed less 133 as electricity, over 20 W/(m² K), and 1.2 K within the laminate.
    np.testing.assert_allclose(table["temp_cell"], 55.5, atol=0.3)


def test_the_module_cools_with_its_time_constant():
    log = steady(200, "10s", poa_global=np.where(np.arange(200) < 10, 800, 0))
    rise = replay(rig_with(thermal=LINEAR), log).table["temp_cell"] - 25
    # 9.6 kJ/(m² K) over 19.4 W/(m² K), counting the laminate's own resistance.
    assert 600 / np.log(rise[30] / rise[90]) == pytest.approx(495, rel=0.03)


def test_hourly_means_are_the_means_of_the_same_hours_logged_by_the_minute():
    light = np.array([200, 900, 400, 1000])
    rig = rig_with(thermal=LINEAR)
    hourly = replay(rig, steady(4, "1h", poa_global=light)).table["temp_back"]
    fine = replay(rig, steady(240, "1min", poa_global=light.repeat(60))).table["temp_back"]
    np.testing.assert_allclose(hourly, fine.to_numpy().reshape(4, 60).mean(axis=1), atol=0.1)


def test_instants_are_samples_of_the_same_ramp_logged_finely():
    fine = steady(721, "10s", poa_global=np.linspace(100, 1000, 721))
    truth = replay(rig_with(), fine).table["temp_back"][::180]
    sampled = replay(rig_with(log={"readings": "instants"}), fine[::180]).table["temp_back"]
    np.testing.assert_allclose(sampled, truth, atol=0.25)


def test_logged_flow_and_inlet_override_the_variant():
    flow = np.repeat([0.04, 0], 12)
    log = steady(24, flow_kg_s=flow, temp_inlet=12.0)
    table = replay(rig_with(CHANNEL | {"control": "thermostat", "on_above_c": 140}), log).table
    running, still = table[:12], table[12:]
    np.testing.assert_allclose(running["heat"], 0.04 * 4180 * (running["temp_outlet"] - 12), 0.005)
    assert running["heat"].min() > 700
    assert (still["heat"] == 0).all() and still["temp_outlet"].isna().all()


def test_a_tank_starts_fresh_keeps_its_heat_overnight_and_starts_afresh_after_weeks():
    days = [steady(36, start=f"2024-06-{day} 09:00") for day in ("01", "02", "20")]
    replayed = replay(rig_with(TANK_FILM), pd.concat(days))
    first, next_day, weeks_later = replayed.table["temp_outlet"].to_numpy().reshape(3, 36)
    # 1.1 kW warm 2 L/min by 8 K at most.
    assert 15 < first[0] < 23.5
    assert next_day[0] > first[0] + 3
    np.testing.assert_allclose(weeks_later, first)
    assert "1 of up to a day" in replayed.notes[-1] and "1 of more than" in replayed.notes[-1]


def test_a_short_gap_in_steady_weather_changes_nothing():
    log, rig = steady(30), rig_with(TANK_FILM)
    kept = np.r_[0:10, 20:30]
    whole, gapped = replay(rig, log).table, replay(rig, log.iloc[kept]).table
    np.testing.assert_allclose(gapped["temp_outlet"], whole["temp_outlet"][kept], atol=0.05)


def test_results_follow_the_logs_own_rows():
    log, order = changeable(20), [5, 3, 3, *range(19, -1, -1)]
    clean = replay(rig_with(), log).table
    shuffled = replay(rig_with(), log.iloc[order]).table
    pd.testing.assert_frame_equal(shuffled, clean.iloc[order].reset_index(drop=True))


def test_short_holes_are_bridged_and_long_ones_left_empty():
    log = steady(100, poa_global=np.linspace(300, 900, 100), temp_back=40.0)
    holed = log.copy()
    holed.loc[[5, 6], "poa_global"] = -999
    holed.loc[30:79, "temp_air"] = np.nan
    clean, replayed = replay(rig_with(), log), replay(rig_with(), holed)
    np.testing.assert_allclose(
        replayed.table["temp_back"][:36], clean.table["temp_back"][:36], 1e-4
    )
    assert replayed.table["temp_back"][36:74].isna().all()
    assert replayed.errors["temp_back"].rows == 100 - 38 - 2
    assert any("38 rows in longer holes" in note for note in replayed.notes)


def test_restricted_months_follow_the_logs_dates():
    rig = rig_with(CHANNEL | {"restricted_months": [6]})
    assert (replay(rig, steady()).table["heat"] == 0).all()
    assert (replay(rig, steady(start="2024-07-01 10:00")).table["heat"] > 0).all()


@pytest.mark.parametrize(
    ("log", "said"),
    [
        (steady().drop(columns="relative_humidity"), "50 % was assumed"),
        (steady(flow_kg_s=0.03), "flow_kg_s had no effect"),
        (steady(power_dc=900.0), "one module's"),
        (steady(temp_back=0.0), "dead sensor"),
    ],
)
def test_assumptions_and_doubts_reach_the_user(log, said):
    assert any(said in note for note in replay(rig_with(), log).notes)


def test_wind_at_two_metres_counts_as_more_at_ten():
    low = replay(rig_with(wind_height_m=2), steady(wind_speed=3.0)).table
    high = replay(rig_with(), steady(wind_speed=3 * np.log(10 / 0.03) / np.log(2 / 0.03))).table
    np.testing.assert_allclose(low["temp_back"], high["temp_back"], atol=1e-3)
