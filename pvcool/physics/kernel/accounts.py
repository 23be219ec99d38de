"""Keep the books: heat and water after each stretch, electricity after each row."""

from pvcool.physics import air, water
from pvcool.physics.electrical import part_load_output
from pvcool.physics.kernel.fluxes import efficiency
from pvcool.physics.kernel.layout import CELLS, LANES, Record
from pvcool.physics.kernel.numerics import TINY, exp, inlined, least, most, pick
from pvcool.physics.module import STC_TEMPERATURE

_WASHING_TIME_S = 300.0  # of running water, to take 63 % of the dirt off; assumed
_part_load_output = inlined(part_load_output)


@inlined
def close_stretch(block: Record, duration: float, any_water: bool) -> None:
    flowing, damp, dry = block.flowing, block.damp, block.dry
    for lane in range(LANES):
        dry.time[lane] = CELLS * duration - flowing.time[lane] - damp.time[lane]
        _close_regime(block, dry, lane)
        block.totals.temp_tank[lane] += block.tally.tank_sum[lane]
    if any_water:
        for lane in range(LANES):
            flowing_latent = _close_regime(block, flowing, lane)
            damp_latent = _close_regime(block, damp, lane)
            _close_water(block, lane, flowing_latent, damp_latent)
            _close_heat(block, lane)
    for lane in range(LANES):
        _close_tank(block, lane, duration)


@inlined
def _close_regime(block: Record, regime: Record, lane: int) -> float:
    """Every flux is linear, so its integral follows from the temperatures'. Returns latent heat."""
    plant, totals = block.plant, block.totals
    time = regime.time[lane] * (1 / CELLS)
    module, surface = regime.module_sum[lane] * (1 / CELLS), regime.water_sum[lane] * (1 / CELLS)
    far = regime.far[lane] * module - regime.far_gain[lane] * time
    near = regime.near[lane] * (module + regime.near_lift[lane] * time - surface)
    outer = regime.outer[lane] * surface - regime.outer_gain[lane] * time
    to_back = pick(block.design.on_back[lane] > 0, near, far)
    block.sums.cell[lane] += module + regime.cell_lift[lane] * time - plant.to_cell * to_back
    block.sums.back[lane] += module + regime.back_lift[lane] * time - plant.to_back * to_back

    area = block.design.share[lane] * plant.area
    totals.absorbed[lane] += area * regime.absorbed[lane] * time
    totals.to_air[lane] += area * (far + outer)
    return area * (regime.latent[lane] * surface - regime.latent_gain[lane] * time)


@inlined
def _close_water(block: Record, lane: int, flowing_latent: float, damp_latent: float) -> None:
    """What was drawn and where it went; and the tank is topped up."""
    design, state, now = block.design, block.state, block.now
    tally, totals = block.tally, block.totals
    on_time, returned = tally.on_time[lane], tally.returned[lane]
    above_wet_bulb = tally.inlet_sum[lane] - block.row.temp_wet_bulb * on_time
    in_flight = now.landing[lane] * water.HEAT_CAPACITY * design.droplet_cooling[lane]
    running = (flowing_latent + in_flight * above_wet_bulb) * (1 / water.LATENT_HEAT)
    evaporated = most(running, 0.0) + damp_latent * (1 / water.LATENT_HEAT)

    has_tank = now.uses_tank[lane] > 0
    pumped = now.flow[lane] * on_time
    blowdown = design.blowdown[lane] * evaporated
    shortfall = pumped - returned + blowdown
    # A closed loop loses nothing, whatever the rounding.
    drawn = pick(has_tank, most(shortfall, 0.0) * design.evaporates[lane], pumped)
    drained = pick(has_tank, blowdown + most(-shortfall, 0.0) * design.evaporates[lane], returned)
    fresh = drawn * water.HEAT_CAPACITY * now.per_tank_capacity[lane]
    drop = (state.tank[lane] - now.supply[lane]) * fresh / (1 + fresh)
    state.tank[lane] -= drop
    state.water_left_day[lane] -= drawn
    state.water_left_year[lane] -= drawn

    block.sums.on_time[lane] += on_time
    block.sums.flowing_time[lane] += block.flowing.time[lane] * (1 / CELLS)
    totals.drawn[lane] += drawn
    totals.drained[lane] += drained
    totals.returned[lane] += returned
    totals.evaporated[lane] += evaporated
    totals.condensed[lane] += most(-running, 0.0)
    totals.drifted[lane] += (now.flow[lane] - now.landing[lane]) * on_time
    totals.latent[lane] += flowing_latent + damp_latent
    totals.tank_to_fresh[lane] += drop * design.tank_capacity[lane]


@inlined
def _close_heat(block: Record, lane: int) -> None:
    """The heat that the water carried off. A user takes the useful part, from the tank if any."""
    design, state, now = block.design, block.state, block.now
    tally, totals = block.tally, block.totals
    heat = tally.heat[lane]
    inlet = tally.inlet_sum[lane] / (tally.on_time[lane] + TINY)
    warming = heat / (tally.returned[lane] * water.HEAT_CAPACITY + TINY)
    in_tank = (state.tank[lane] - design.delivery[lane]) * design.tank_capacity[lane]
    in_stream = pick(inlet + warming >= design.delivery[lane], heat, 0.0)
    hot_enough = pick(now.uses_tank[lane] > 0, in_tank, in_stream)
    useful = most(least(least(heat, hot_enough), state.demand_left[lane]), 0.0)
    state.demand_left[lane] -= useful
    state.tank[lane] -= useful * now.per_tank_capacity[lane]

    carnot = 1 - (block.row.temp_air + air.KELVIN) / (inlet + 0.5 * warming + air.KELVIN)
    totals.heat[lane] += heat
    totals.heat_useful[lane] += useful
    totals.heat_exergy[lane] += heat * carnot
    totals.advected[lane] += tally.advected[lane]
    totals.temp_inlet[lane] += tally.inlet_sum[lane]


@inlined
def _close_tank(block: Record, lane: int, duration: float) -> None:
    """Ice holds a tank at 0 °C, and pays for what it loses there."""
    design, state = block.design, block.state
    to_air = design.tank_loss[lane] * (block.tally.tank_sum[lane] - block.row.temp_air * duration)
    frozen = least(state.tank[lane], 0.0)
    state.tank[lane] -= frozen
    to_air += frozen * design.tank_capacity[lane]
    block.totals.tank_to_air[lane] += to_air * block.now.uses_tank[lane]


@inlined
def close_row(block: Record) -> None:
    for lane in range(LANES):
        _close_electricity(block, lane)
    for lane in range(LANES):
        _close_temperatures(block, lane)


@inlined
def _close_electricity(block: Record, lane: int) -> None:
    plant, row, design = block.plant, block.row, block.design
    sums, totals, duration = block.sums, block.totals, block.row.duration
    per_duration = 1 / duration
    clear = block.now.clear[lane]
    under_water = design.wets_glass[lane] * sums.flowing_time[lane] * per_duration
    light = clear * (row.light_dry + under_water * (row.light_wet - row.light_dry))
    bare_efficiency = efficiency(row, row.bare_cell)
    bare = row.light_dry * (1 - row.soiling) * bare_efficiency
    cleaned = _whole(block, lane, row.light_dry * clear * bare_efficiency, bare)
    wetted = _whole(block, lane, light * bare_efficiency, bare)
    touched = light * efficiency(row, sums.cell[lane] * per_duration)
    generated = _whole(block, lane, touched, bare)

    ac = least(_unclipped(plant, generated), plant.ac_limit) * duration
    pump = design.pump[lane] * sums.on_time[lane]
    sums.net_power[lane] = ac - pump
    totals.generated_touched[lane] += touched * design.share[lane] * plant.area * duration
    totals.generated[lane] += generated * plant.area * duration
    totals.dc[lane] += generated * plant.area * plant.dc_share * duration
    totals.ac[lane] += ac
    totals.pump[lane] += pump
    totals.on_time[lane] += sums.on_time[lane]
    totals.unclipped_cleaned[lane] += _unclipped(plant, cleaned) * duration
    totals.unclipped_wetted[lane] += _unclipped(plant, wetted) * duration
    totals.unclipped[lane] += _unclipped(plant, generated) * duration


@inlined
def _close_temperatures(block: Record, lane: int) -> None:
    row, sums, totals, duration = block.row, block.sums, block.totals, block.row.duration
    touched = sums.cell[lane] * (1 / duration)
    cell = _whole(block, lane, touched, row.bare_cell)
    back = _whole(block, lane, sums.back[lane] * (1 / duration), row.bare_back)
    ageing = _whole(block, lane, _ageing(block.plant, touched), _ageing(block.plant, row.bare_cell))
    totals.duration[lane] += duration
    totals.irradiation[lane] += row.poa_global * duration
    totals.temp_cell[lane] += cell * duration
    totals.temp_cell_lit[lane] += cell * row.poa_global * duration
    totals.temp_cell_max[lane] = most(totals.temp_cell_max[lane], cell)
    totals.temp_back[lane] += back * duration
    totals.ageing[lane] += ageing * duration
    washing = block.design.wets_glass[lane] * sums.flowing_time[lane] * (1 / _WASHING_TIME_S)
    block.state.dirt[lane] *= exp(-least(washing, 20.0))


@inlined
def _whole(block: Record, lane: int, touched: float, bare: float) -> float:
    """The mean over the module."""
    return touched + (1 - block.design.share[lane]) * (bare - touched)


@inlined
def _unclipped(plant: Record, generated: float) -> float:
    """AC in W per module, from W/m² before the DC losses."""
    load = generated * (plant.area * plant.dc_share / plant.full_load)
    return plant.ac_limit * most(_part_load_output(load), 0.0)


@inlined
def _ageing(plant: Record, temp: float) -> float:
    """Arrhenius' rate, over that at 25 °C."""
    return exp(plant.activation_k * (1 / (STC_TEMPERATURE + air.KELVIN) - 1 / (temp + air.KELVIN)))
