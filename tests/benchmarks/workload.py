"""The fleet benchmark's study: a different EPW file for every site, and a sweep of every kind."""

from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import yaml

FLOWS_L_MIN = {
    "front_film": [1, 2, 3, 4, 6],
    "front_spray": [0.2, 0.4, 0.6, 1, 2],
    "rear_channel": [0.5, 1, 2, 3, 4],
    "rear_wick": [0.01, 0.02, 0.04, 0.07, 0.1],
}
SET_POINTS_C = [30, 35, 40, 45, 50]
TILT = 25

_PVLIB_DATA = Path(pvlib.__file__).parent / "data"
_EPW_HEAD = """LOCATION,Site,-,-,Benchmark,0,{latitude:.3f},{longitude:.3f},{TZ},{altitude}
DESIGN CONDITIONS,0
TYPICAL/EXTREME PERIODS,0
GROUND TEMPERATURES,0
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,One of pvlib's typical years with its values and position disturbed
COMMENTS 2,
DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31
"""
_EPW_ROW = (
    "%s,60,?9?9?9?9E0?9?9?9?9?9?9?9?9?9?9?9?9?9?9?9*9*9?9?9?9,%.1f,%.1f,%d,%d,9999,9999,9999,"
    "%d,%d,%d,999900,999900,999900,9999,180,%.1f,5,5,16.1,77777,9,999999999,20,0.1000,0,88,"
    "0.200,0.0,1.0\n"
)
_HOURS = [
    f"2001,{time.month},{time.day},{time.hour + 1}"
    for time in pd.date_range("2001-01-01", periods=8760, freq="h")
]
_COLUMNS = "temp_air temp_dew relative_humidity pressure ghi dni dhi wind_speed"


@cache
def _typical_years():
    """Miami, Greensboro and Sand Point, each as (8760, columns) with pressure in hPa."""
    tmy2, place = pvlib.iotools.read_tmy2(_PVLIB_DATA / "12839.tm2")
    in_tenths = [0.1, 0.1, 1, 1, 1, 1, 1, 0.1]
    names = ["DryBulb", "DewPoint", "RHum", "Pressure", "GHI", "DNI", "DHI", "Wspd"]
    years = [(tmy2[names].to_numpy(float) * in_tenths, place)]
    for name in ("723170TYA.CSV", "703165TY.csv"):
        tmy3, place = pvlib.iotools.read_tmy3(_PVLIB_DATA / name)
        years.append((tmy3[_COLUMNS.split()].to_numpy(float), place))
    return years


def write_weather(path, seed):
    random = np.random.default_rng(seed)
    year, place = _typical_years()[seed % 3]
    warmer, brighter, windier = random.uniform([-2, 0.92, 0.8], [4, 1.02, 1.2])
    year = year * [1, 1, 1, 100, *[brighter] * 3, windier] + [warmer, warmer, 0, 0, 0, 0, 0, 0]
    moved = {key: place[key] + random.uniform(-0.5, 0.5) for key in ("latitude", "longitude")}
    rows = (_EPW_ROW % (hour, *row) for hour, row in zip(_HOURS, year.tolist(), strict=True))
    path.write_text(_EPW_HEAD.format(**place | moved) + "".join(rows))


def write_sites(folder, count):
    """Returns the weather files. Those that `folder` has from an earlier run are kept."""
    (folder / "weather").mkdir(parents=True, exist_ok=True)
    paths = [folder / "weather" / f"{seed}.epw" for seed in range(count)]
    missing = {path: seed for seed, path in enumerate(paths) if not path.exists()}
    with ProcessPoolExecutor() as pool:
        list(pool.map(write_weather, missing, missing.values(), chunksize=20))
    rows = [f"site {path.stem},weather/{path.name},{TILT},180\n" for path in paths]
    (folder / "sites.csv").write_text("site,weather,tilt,azimuth\n" + "".join(rows))
    return paths


def write_config(folder, variants, *, real_plant=False):
    """The first `variants` of the 100, taking the kinds in turn."""
    designs = [
        {"cooling": kind, "flow_l_min": flows[index], "control": "thermostat", "on_above_c": above}
        for above in SET_POINTS_C
        for index in range(5)
        for kind, flows in FLOWS_L_MIN.items()
    ][:variants]
    config = {"sites": "sites.csv"}
    if real_plant:
        config["system"] = {
            "mount": "tracker",
            "soiling": {"soiling_pct_day": 0.1, "wash_every_days": 60},
        }
        config["economics"] = {"tariff_per_kwh": 0.1, "water_per_m3": 1.0}
        extras = {"water_cap_l_day": 50, "heat_delivery_c": 30, "heat_demand_kwh_day": 2}
        designs = [design | extras | {"capex_per_kwp": 60} for design in designs]
    config["variants"] = {f"design {index}": design for index, design in enumerate(designs)}
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump(config, sort_keys=False))
    return path
