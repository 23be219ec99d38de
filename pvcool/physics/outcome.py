"""What goes into a site's simulation beside its system and climate, and what comes out."""

from dataclasses import dataclass

import numpy as np

from pvcool.physics.climate import Array


@dataclass(frozen=True)
class Prices:
    """What a `smart` control weighs water against. No other control reads them."""

    water_per_m3: float
    tariff_per_kwh: tuple[tuple[float, ...], ...]  # 12 months × 24 hours of local standard time


@dataclass(frozen=True, eq=False)
class Outcome:
    """Results under the names of `pvcool.variables`. The first axis runs over the designs."""

    annual: dict[str, Array]  # every ANNUAL variable, (designs,); a mean year
    monthly: dict[str, Array]  # those that sum, (designs, 12)
    energy_net_by_hour: Array  # kWh, (designs, 12 months, 24 hours of local standard time)
    hottest_date: np.datetime64  # the day of the highest air temperature
    hottest_day: dict[str, Array]  # its HOTTEST_DAY variables, (designs, 24 hours)
    hourly: dict[str, Array] | None  # every HOURLY variable, (designs, rows), on request
    notes: tuple[tuple[str, ...], ...]  # for each design, what its user should be told
