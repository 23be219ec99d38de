"""Set up a stretch: the linear network of each regime, and its response over one tick."""

from pvcool.physics import water
from pvcool.physics.kernel.fluxes import efficiency, evaporation, surface_loss
from pvcool.physics.kernel.layout import CELLS, LANES, Record
from pvcool.physics.kernel.numerics import TINY, in_series, inlined, least, most, pick, reach

# These place a first tangent or a weight, and drop out of any steady state.
_TYPICAL_WET_COUPLING = 40.0  # W/(m² K) from open water to the wet bulb
_TYPICAL_DRY_COUPLING = 15.0  # W/(m² K) from a dry face to the air
_TYPICAL_REACH = 1.6
_MOST_EVAPORATION = 1500 / water.LATENT_HEAT  # kg/(m² s): more than the sun can drive


@inlined
def prepare_stretch(block: Record, duration: float) -> bool:
    """Returns whether any lane has water on it. Regimes that no lane can enter are skipped."""
    may_run = False
    for lane in range(LANES):
        _linearise_dry(block, lane)
        may_run |= _choose_tick(block, lane, duration)
    for lane in range(LANES):
        _discretise(block, block.dry, lane, 0.0)
        _prepare_idle_tank(block, lane)
    if may_run:
        for lane in range(LANES):
            _linearise_flowing(block, lane)
        for lane in range(LANES):
            _discretise(block, block.flowing, lane, cell_stream(block, lane))
            _prepare_inlet(block, lane)
    may_be_damp = False
    for lane in range(LANES):
        may_be_damp |= _may_be_damp(block, lane)
    if may_be_damp:
        for lane in range(LANES):
            _linearise_damp(block, lane)
        for lane in range(LANES):
            _discretise(block, block.damp, lane, 0.0)
    return may_run | may_be_damp


@inlined
def cell_stream(block: Record, lane: int) -> float:
    """The heat capacity of the flow in W/K, per m² of one cell."""
    return block.now.landing[lane] * block.design.per_area[lane] * (water.HEAT_CAPACITY * CELLS)


@inlined
def mean_of_cells(values: Record, lane: int) -> float:
    total = 0.0
    for cell in range(CELLS):
        total += values[cell, lane]
    return total * (1 / CELLS)


@inlined
def _linearise_dry(block: Record, lane: int) -> None:
    design, state, dry = block.design, block.state, block.dry
    # Between pulses the module is, on average, where it was between the last ones.
    cycled = (block.flowing.time[lane] > 0) & (dry.time[lane] > TINY)
    module = mean_of_cells(state.module, lane)
    module = pick(cycled, dry.module_sum[lane] / (dry.time[lane] + TINY), module)
    surface = pick(design.water_capacity[lane] > 0, mean_of_cells(state.water, lane), module)
    light = block.row.light_dry * block.now.clear[lane]
    _linearise_module(block, dry, lane, light, design.to_still[lane], module, surface)
    dry.outer[lane], dry.outer_gain[lane] = surface_loss(
        block, design.on_back[lane] > 0, False, surface, design.cover_dry[lane]
    )


@inlined
def _linearise_flowing(block: Record, lane: int) -> None:
    design, now, row = block.design, block.now, block.row
    light = now.clear[lane] * pick(design.wets_glass[lane] > 0, row.light_wet, row.light_dry)
    stream = cell_stream(block, lane) * (2 / CELLS)
    _linearise_wet(block, block.flowing, lane, light, design.to_flowing[lane], stream)


@inlined
def _linearise_damp(block: Record, lane: int) -> None:
    light = block.row.light_dry * block.now.clear[lane]
    _linearise_wet(block, block.damp, lane, light, block.design.to_still[lane], 0.0)


@inlined
def _linearise_wet(
    block: Record, regime: Record, lane: int, light: float, near: float, stream: float
) -> None:
    """About the regime's mean temperatures in the last stretch, or a guess if it had none."""
    design, now, state = block.design, block.now, block.state
    is_back, is_open = design.on_back[lane] > 0, design.evaporates[lane] > 0
    module = mean_of_cells(state.module, lane)
    inlet = pick(now.uses_tank[lane] > 0, state.tank[lane], now.supply[lane])
    to_module = block.plant.capacity * now.per_tick[lane] * _TYPICAL_REACH + _TYPICAL_DRY_COUPLING
    to_module = least(near, to_module)
    to_air = design.evaporates[lane] * _TYPICAL_WET_COUPLING
    pull = to_module * module + stream * inlet + to_air * block.row.temp_wet_bulb
    known = regime.time[lane] > TINY
    per_weight = 1 / pick(known, regime.time[lane], to_module + stream + to_air)
    surface = pick(known, regime.water_sum[lane], pull) * per_weight
    module = pick(known, regime.module_sum[lane] * per_weight, (module + surface) * 0.5)

    _linearise_module(block, regime, lane, light, near, module, surface)
    regime.outer[lane], regime.outer_gain[lane] = surface_loss(
        block, is_back, is_open, surface, design.cover_wet[lane]
    )
    slope, gain = evaporation(block, is_back, surface)
    regime.latent[lane] = slope * design.evaporates[lane]
    regime.latent_gain[lane] = gain * design.evaporates[lane]


@inlined
def _linearise_module(
    block: Record, regime: Record, lane: int, light: float, near: float, module: float,
    surface: float,
) -> None:  # fmt: skip
    """Sun, electricity and the untouched face, as one source on the node."""
    plant, row = block.plant, block.row
    is_back = block.design.on_back[lane] > 0
    absorbed = plant.absorptance * light
    power = light * efficiency(row, module)
    front_lift = absorbed * plant.lift_front
    back_lift = absorbed * plant.lift_back - power * plant.to_cell
    cell_lift = absorbed * plant.lift_cell - power * plant.to_cell
    near_lift = pick(is_back, back_lift, front_lift)
    far_lift = pick(is_back, front_lift, back_lift)
    far, far_gain = surface_loss(
        block, not is_back, False, module + far_lift, pick(is_back, plant.to_front, plant.to_back)
    )
    far_gain -= far * far_lift
    to_back = pick(is_back, near * (module + near_lift - surface), far * module - far_gain)
    # Where the surface's guess is the node's temperature, half the heat is the better guess.
    to_back = pick(is_back & (surface == module), 0.5 * (absorbed - power), to_back)
    sensor_lift = cell_lift - plant.to_cell * to_back
    power_slope = light * row.efficiency_slope
    power_at_zero = light * efficiency(row, module + sensor_lift) - power_slope * module

    regime.absorbed[lane] = absorbed
    regime.near[lane], regime.near_lift[lane] = near, near_lift
    regime.far[lane], regime.far_gain[lane] = far, far_gain
    regime.node_loss[lane] = far + power_slope
    regime.node_gain[lane] = absorbed - power_at_zero + far_gain
    regime.cell_lift[lane], regime.back_lift[lane] = cell_lift, back_lift
    regime.sensor_lift[lane] = sensor_lift


@inlined
def _choose_tick(block: Record, lane: int, duration: float) -> bool:
    """Short ticks only where the switch can act. Returns whether the water may run."""
    design, now, state, dry = block.design, block.now, block.state, block.dry
    through = dry.near[lane] / (dry.near[lane] + dry.outer[lane])
    pull = through * (dry.outer_gain[lane] - dry.outer[lane] * dry.near_lift[lane])
    settles_at = (dry.node_gain[lane] + pull) / (dry.node_loss[lane] + through * dry.outer[lane])
    hottest = most(state.sensor[lane], settles_at + dry.sensor_lift[lane])
    forced = block.row.forced_flow == block.row.forced_flow  # not NaN

    tick = least(design.tick[lane], duration)
    lost = (design.holds[lane] * 2 + _MOST_EVAPORATION * tick) * design.evaporates[lane]
    lost = lost * design.share[lane] * block.plant.area
    lost += (now.flow[lane] - now.landing[lane] * (1 - 0.1 * design.droplet_cooling[lane])) * tick
    next_draw = pick(now.uses_tank[lane] > 0, lost, now.flow[lane] * tick)
    left = least(state.water_left_day[lane], state.water_left_year[lane])
    now.allowance[lane] = left / (1 + design.blowdown[lane]) - next_draw

    wanted = forced | (state.on[lane] > 0) | (hottest > design.on_above[lane])
    may_run = wanted & (now.permitted[lane] > 0) & (now.allowance[lane] >= 0)
    tick = pick(may_run, tick, duration)
    now.may_run[lane] = pick(may_run, 1.0, 0.0)
    now.tick[lane], now.per_tick[lane], now.left[lane] = tick, 1 / tick, duration
    state.on[lane] *= now.may_run[lane]
    state.hold[lane] *= now.may_run[lane] * design.cycles[lane]
    return may_run


@inlined
def _may_be_damp(block: Record, lane: int) -> bool:
    design = block.design
    can_stop = (block.now.may_run[lane] > 0) & (design.tick[lane] < block.row.duration)
    can_stop |= block.now.may_run[lane] * design.cycles[lane] > 0
    return (can_stop & (design.holds[lane] > 0)) | (mean_of_cells(block.state.held, lane) > 0)


@inlined
def _discretise(block: Record, regime: Record, lane: int, stream: float) -> None:
    """Solve the balances of node and water for their means over a tick, in one cell."""
    near, node_loss = regime.near[lane], regime.node_loss[lane]
    to_air = regime.outer[lane] + regime.latent[lane]
    module_store = block.plant.capacity * block.now.per_tick[lane]
    water_store = block.design.water_capacity[lane] * block.now.per_tick[lane]

    outlet_reach = 1.0
    if stream != 0.0:
        outlet_reach = reach((in_series(near, node_loss) + to_air) / (stream + TINY))
    stream *= outlet_reach
    to_water = in_series(near, to_air + stream + _TYPICAL_REACH * water_store)
    to_module = in_series(near, node_loss + _TYPICAL_REACH * module_store)
    module_reach = reach((node_loss + to_water) / module_store)
    water_reach = reach((to_air + stream + to_module) / (water_store + TINY))
    module_store *= module_reach
    water_store *= water_reach

    lifted = near * regime.near_lift[lane]
    per_module = 1 / (module_store + node_loss + near)
    from_water, from_module = near * per_module, module_store * per_module
    module_rest = (regime.node_gain[lane] - lifted) * per_module
    per_water = 1 / (water_store + near * (1 - from_water) + to_air + stream)
    gains = near * module_rest + lifted + regime.outer_gain[lane] + regime.latent_gain[lane]

    regime.module_from_water[lane] = from_water
    regime.module_from_module[lane] = from_module
    regime.module_rest[lane] = module_rest
    regime.water_from_inlet[lane] = stream * per_water
    regime.water_from_module[lane] = near * from_module * per_water
    regime.water_from_water[lane] = water_store * per_water
    regime.water_rest[lane] = gains * per_water
    regime.module_reach[lane], regime.water_reach[lane] = module_reach, water_reach
    regime.outlet_reach[lane] = outlet_reach


@inlined
def _prepare_inlet(block: Record, lane: int) -> None:
    """The tank's balance while the water runs, with what comes back from the modules in it."""
    design, now, flowing = block.design, block.now, block.flowing
    per_cell = 1 + flowing.outlet_reach[lane] * (flowing.water_from_inlet[lane] - 1)
    passed = 1.0  # K at the outlet per K that lands
    for _ in range(CELLS):
        passed *= per_cell
    stream = now.landing[lane] * water.HEAT_CAPACITY
    droplets = design.droplet_cooling[lane]
    loss = design.tank_loss[lane] + stream * (1 - passed * (1 - droplets))
    gain = design.tank_loss[lane] * block.row.temp_air
    gain += stream * passed * droplets * block.row.temp_wet_bulb
    now.inlet_keep[lane], now.inlet_rest[lane], weight = _tank_mean(block, lane, loss, gain)
    now.inlet_gain[lane] = stream * weight


@inlined
def _prepare_idle_tank(block: Record, lane: int) -> None:
    now, loss = block.now, block.design.tank_loss[lane]
    now.idle_keep[lane], now.idle_rest[lane], _ = _tank_mean(
        block, lane, loss, loss * block.row.temp_air
    )


@inlined
def _tank_mean(block: Record, lane: int, loss: float, gain: float) -> tuple[float, float, float]:
    """The mean over a tick: its weight on the start, its rest, and its rise per W more gain."""
    now = block.now
    store = block.design.tank_capacity[lane] * now.per_tick[lane]
    store *= reach(loss * now.tick[lane] * now.per_tank_capacity[lane])
    weight = now.uses_tank[lane] / (store + loss + TINY)
    return store * weight, gain * weight + (1 - now.uses_tank[lane]) * now.supply[lane], weight
