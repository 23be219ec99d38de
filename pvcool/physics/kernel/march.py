"""The time loop, and the kernel's one entry point."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numba
from numpy.typing import NDArray

from pvcool.physics.climate import Array
from pvcool.physics.kernel.accounts import close_row, close_stretch
from pvcool.physics.kernel.layout import LANES, Record
from pvcool.physics.kernel.numerics import OPTIONS, TINY, inlined, least, pick
from pvcool.physics.kernel.regimes import prepare_stretch
from pvcool.physics.kernel.tick import run_dry_stretch, run_ticks

_MOST_DRIFT = 0.9


@inlined
def _open_row(block: Record) -> None:
    design, state, now, row = block.design, block.state, block.now, block.row
    sums = block.sums
    for lane in range(LANES):
        inlet_is_free = row.forced_inlet != row.forced_inlet  # NaN
        has_tank = inlet_is_free & (design.tank_capacity[lane] > 0)
        now.supply[lane] = pick(inlet_is_free, now.supply[lane], row.forced_inlet)
        now.uses_tank[lane] = pick(has_tank, 1.0, 0.0)
        now.per_tank_capacity[lane] = now.uses_tank[lane] / (design.tank_capacity[lane] + TINY)
        flow = pick(row.forced_flow != row.forced_flow, design.flow[lane], row.forced_flow)
        drift = design.drift[lane] + design.drift_per_wind[lane] * row.wind_speed
        now.flow[lane], now.landing[lane] = flow, flow * (1 - least(drift, _MOST_DRIFT))
        state.dirt[lane] = least(state.dirt[lane] + row.dirt_added, row.soiling)
        now.clear[lane] = (1 - state.dirt[lane]) * (1 - design.light_loss[lane])
        sums.cell[lane] = sums.back[lane] = sums.flowing_time[lane] = sums.on_time[lane] = 0.0
    if row.starts_day:
        for lane in range(LANES):
            state.water_left_day[lane] = design.cap_day[lane]
            state.demand_left[lane] = design.demand[lane]
    if row.starts_year:
        for lane in range(LANES):
            state.water_left_year[lane] = design.cap_year[lane]


@inlined
def _clear_integrals(block: Record) -> None:
    flowing, damp, dry, tally = block.flowing, block.damp, block.dry, block.tally
    for lane in range(LANES):
        flowing.time[lane] = flowing.module_sum[lane] = flowing.water_sum[lane] = 0.0
        damp.time[lane] = damp.module_sum[lane] = damp.water_sum[lane] = 0.0
        dry.module_sum[lane] = dry.water_sum[lane] = 0.0
        tally.on_time[lane] = tally.inlet_sum[lane] = tally.tank_sum[lane] = 0.0
        tally.returned[lane] = tally.heat[lane] = tally.advected[lane] = 0.0


@inlined
def _step_row(block: Record) -> None:
    _open_row(block)
    duration = block.row.duration / block.row.stretches
    for _ in range(int(block.row.stretches)):
        any_water = prepare_stretch(block, duration)
        _clear_integrals(block)
        if any_water:
            run_ticks(block)
        else:
            run_dry_stretch(block)
        close_stretch(block, duration, any_water)
    close_row(block)


def _compiled(fingerprint: str) -> Callable[..., None]:
    # Numba's cache notices edits to this file only, but its key includes the closure.

    def march(
        blocks: Record, rows: Record, permitted: NDArray, supply: Array, totals: Record,
        net_by_slot: Array, first_lane: Array,
    ) -> None:  # fmt: skip
        """Advance `blocks[0]` through `rows`; `permitted` and `supply` are (lanes, rows).

        Each row adds to the `totals` of its period and to the net energy of its slot. The mean
        cell and back temperatures of the first lane go to `first_lane`, (rows, 2).
        """
        assert len(fingerprint)
        block = blocks[0]
        last = len(rows) - 1
        for index in range(len(rows)):
            blocks.row[0] = rows[index]
            period = int(block.row.period)
            if index == 0 or rows[index - 1].period != period:
                blocks.totals[0] = totals[period]
            for lane in range(LANES):
                block.now.permitted[lane] = permitted[lane, index]
                block.now.supply[lane] = supply[lane, index]
            _step_row(block)
            for lane in range(LANES):
                net_by_slot[int(block.row.slot), lane] += block.sums.net_power[lane]
            first_lane[index, 0] = block.sums.cell[0] * (1 / block.row.duration)
            first_lane[index, 1] = block.sums.back[0] * (1 / block.row.duration)
            if index == last or rows[index + 1].period != period:
                totals[period] = block.totals

    return numba.njit(march, cache=True, nogil=True, **OPTIONS)


def _source_fingerprint() -> str:
    physics = Path(__file__).parents[1]
    constants = [physics / f"{name}.py" for name in ("air", "water", "module", "electrical")]
    sources = sorted(physics.glob("kernel/*.py")) + constants
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


march = _compiled(_source_fingerprint())
