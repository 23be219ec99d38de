"""Made-up rigs and logs."""

import numpy as np
import pandas as pd

from pvcool.rig.replay import replay
from pvcool.study.rig import Rig

MODULE = {"power_w": 300, "length_m": 1.6, "width_m": 1.0, "gamma_pct_k": -0.4}
CHANNEL = {"cooling": "rear_channel", "coverage": 1.0, "channel_l": 5, "insulated": True}
TANK_FILM = {"cooling": "front_film", "supply": "tank", "tank_l": 200, "inlet_temp_c": 15}


def rig_with(variant=None, **keys):
    return Rig(**{"module": MODULE, "tilt": 30, "variant": variant or {"cooling": "none"}} | keys)


def steady(rows=6, step="10min", start="2024-06-21 10:00", **columns):
    weather = {"poa_global": 800.0, "temp_air": 25.0, "wind_speed": 2.0, "relative_humidity": 40.0}
    time = pd.date_range(start, periods=rows, freq=step)
    return pd.DataFrame({"time": time} | weather | columns)


def changeable(rows=240, step="2min", **columns):
    """Passing clouds, and wind from calm to fresh."""
    phase = np.linspace(0, 1, rows)
    weather = {
        "poa_global": (300 + 700 * np.sin(np.pi * phase))
        * np.where(np.sin(60 * phase) > 0.6, 0.3, 1),
        "temp_air": 22 + 8 * phase,
        "wind_speed": 3 + 2.8 * np.sin(23 * phase),
    }
    return steady(rows, step, **weather | columns)


def measured_on(rig, log, noise, seed=0, memory=0.0):
    """`log` with the columns in `noise` as `rig` makes them; `memory` is its autocorrelation."""
    simulated, random = replay(rig, log).table, np.random.default_rng(seed)
    log = log.copy()
    for name, size in noise.items():
        errors = random.normal(0, size, len(log))
        for row in range(1, len(log)):
            errors[row] = memory * errors[row - 1] + np.sqrt(1 - memory**2) * errors[row]
        log[name] = simulated[name].to_numpy() + errors
    return log
