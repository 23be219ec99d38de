"""One tick: the switch decides, water passes through the cells, and the temperatures move."""

from pvcool.physics import water
from pvcool.physics.kernel.layout import CELLS, LANES, Record
from pvcool.physics.kernel.numerics import TINY, inlined, least, most, pick
from pvcool.physics.kernel.regimes import cell_stream, mean_of_cells

_TIME_IS_UP = 1e-6  # s


@inlined
def run_ticks(block: Record) -> None:
    """Until every lane is through its stretch. Those that are done take ticks of no length."""
    unfinished = True
    while unfinished:
        unfinished = False
        for lane in range(LANES):
            unfinished |= _tick(block, lane)


@inlined
def run_dry_stretch(block: Record) -> None:
    """What `run_ticks` comes to when no lane has water on it."""
    state, now, dry = block.state, block.now, block.dry
    for lane in range(LANES):
        for cell in range(CELLS):
            module, surface = state.module[cell, lane], state.water[cell, lane]
            dry_module, dry_water = _dry_means(dry, lane, module, surface)
            state.module[cell, lane] += (dry_module - module) * dry.module_reach[lane]
            state.water[cell, lane] += (dry_water - surface) * dry.water_reach[lane]
            dry.module_sum[lane] += now.tick[lane] * dry_module
            dry.water_sum[lane] += now.tick[lane] * dry_water
        inlet = now.idle_keep[lane] * state.tank[lane] + now.idle_rest[lane]
        _settle_tank(block, lane, now.tick[lane], inlet, 0.0)
        state.sensor[lane] = mean_of_cells(state.module, lane) + dry.sensor_lift[lane]


@inlined
def _tick(block: Record, lane: int) -> bool:
    """Returns whether the lane has more of its stretch to go."""
    design, state, now, tally = block.design, block.state, block.now, block.tally
    on, seconds = _switch(block, lane)
    inlet = _inlet_temperature(block, lane, on)

    cooled_in_flight = design.droplet_cooling[lane] * (inlet - block.row.temp_wet_bulb)
    lands = 1 - cooled_in_flight * (water.HEAT_CAPACITY / water.LATENT_HEAT)
    landing_temp = inlet - cooled_in_flight
    stream = pick(on, cell_stream(block, lane), 0.0)
    flow = stream * lands * now.tick[lane] * (1 / water.HEAT_CAPACITY)  # kg per m² of a cell
    outlet, flow = _pass_cells(block, lane, on, seconds, landing_temp, flow)

    cell_area = design.share[lane] * block.plant.area * (1 / CELLS)
    returned = flow * seconds * now.per_tick[lane] * cell_area
    heat = returned * water.HEAT_CAPACITY * (outlet - inlet)
    on_time = pick(on, seconds, 0.0)
    tally.on_time[lane] += on_time
    tally.inlet_sum[lane] += on_time * inlet
    tally.returned[lane] += returned
    tally.heat[lane] += heat
    tally.advected[lane] += seconds * stream * cell_area * (outlet - landing_temp)
    _settle_tank(block, lane, seconds, inlet, heat)

    lift = pick(on, block.flowing.sensor_lift[lane], block.dry.sensor_lift[lane])
    state.sensor[lane] = mean_of_cells(state.module, lane) + lift
    return now.left[lane] > _TIME_IS_UP


@inlined
def _switch(block: Record, lane: int) -> tuple[bool, float]:
    """Whether the water runs, and for how many seconds that holds within this tick."""
    design, state, now, tally = block.design, block.state, block.now, block.tally
    active, was_on = now.left[lane] > _TIME_IS_UP, state.on[lane] > 0
    may_run = now.may_run[lane] > 0
    decides = active & may_run & (state.hold[lane] <= _TIME_IS_UP)
    wants = state.sensor[lane] > pick(was_on, design.stay_above[lane], design.on_above[lane])
    hold = pick(decides, pick(wants, design.hold_on[lane], design.hold_off[lane]), state.hold[lane])
    forced = block.row.forced_flow == block.row.forced_flow  # not NaN
    on = (decides & wants) | ((not decides) & was_on) | (forced & may_run)
    drawn = tally.on_time[lane] * now.flow[lane] - now.uses_tank[lane] * tally.returned[lane]
    on &= (not active) | (drawn <= now.allowance[lane])

    seconds = least(least(now.left[lane], now.tick[lane]), pick(may_run, hold, now.tick[lane]))
    seconds = pick(active, seconds, 0.0)
    state.on[lane] = pick(on, 1.0, 0.0)
    state.hold[lane] = hold - seconds
    now.left[lane] -= seconds
    return on, seconds


@inlined
def _inlet_temperature(block: Record, lane: int, on: bool) -> float:
    """Its mean over the tick. Looking ahead to the outlet keeps a small tank stable."""
    state, now, flowing = block.state, block.now, block.flowing
    outlet = 0.0
    for cell in range(CELLS):
        mean = flowing.water_from_module[lane] * state.module[cell, lane] + flowing.water_rest[lane]
        mean += flowing.water_from_water[lane] * state.water[cell, lane]
        mean += flowing.water_from_inlet[lane] * outlet
        outlet += (mean - outlet) * flowing.outlet_reach[lane]
    running = now.inlet_keep[lane] * state.tank[lane] + now.inlet_rest[lane]
    running += now.inlet_gain[lane] * outlet
    return pick(on, running, now.idle_keep[lane] * state.tank[lane] + now.idle_rest[lane])


@inlined
def _pass_cells(
    block: Record, lane: int, on: bool, seconds: float, temp: float, flow: float
) -> tuple[float, float]:
    """Each cell is wet for the share that its water lasts. Returns what leaves the last one."""
    state, flowing, damp, dry = block.state, block.flowing, block.damp, block.dry
    from_module = pick(on, flowing.water_from_module[lane], damp.water_from_module[lane])
    rest = pick(on, flowing.water_rest[lane], damp.water_rest[lane])
    from_inlet = pick(on, flowing.water_from_inlet[lane], 0.0)
    from_water = pick(on, flowing.water_from_water[lane], 0.0)
    module_from_water = pick(on, flowing.module_from_water[lane], damp.module_from_water[lane])
    module_from_module = pick(on, flowing.module_from_module[lane], damp.module_from_module[lane])
    module_rest = pick(on, flowing.module_rest[lane], damp.module_rest[lane])
    module_reach = pick(on, flowing.module_reach[lane], damp.module_reach[lane])
    kg_per_watt = block.now.tick[lane] * (1 / water.LATENT_HEAT)
    latent = pick(on, flowing.latent[lane], damp.latent[lane]) * kg_per_watt
    latent_gain = pick(on, flowing.latent_gain[lane], damp.latent_gain[lane]) * kg_per_watt
    progress = seconds * block.now.per_tick[lane]  # a tick cut short is interpolated

    wet_cells = wet_module_sum = wet_water_sum = dry_module_sum = dry_water_sum = 0.0
    for cell in range(CELLS):
        module, surface = state.module[cell, lane], state.water[cell, lane]
        wet_water = from_module * module + rest + from_water * surface + from_inlet * temp
        wet_module = module_from_module * module + module_rest + module_from_water * wet_water
        dry_module, dry_water = _dry_means(dry, lane, module, surface)

        thirst = latent * wet_water - latent_gain
        thirst = pick(on, thirst, most(thirst, 0.0))  # dew forms only on running water
        held = state.held[cell, lane]
        available = held + flow
        wet = pick(
            thirst > available, available / (thirst + TINY), pick(on | (thirst > 0), 1.0, 0.0)
        )
        remaining = most(available - thirst, 0.0)
        kept = least(remaining, block.design.holds[lane])
        flow = remaining - kept
        temp += wet * (wet_water - temp) * flowing.outlet_reach[lane]

        dry_change = (dry_module - module) * dry.module_reach[lane]
        change = dry_change + wet * ((wet_module - module) * module_reach - dry_change)
        state.module[cell, lane] = module + progress * change
        dry_change = (dry_water - surface) * dry.water_reach[lane]
        change = dry_change + wet * ((wet_water - surface) * flowing.water_reach[lane] - dry_change)
        state.water[cell, lane] = surface + progress * change
        state.held[cell, lane] = held + progress * (kept - held)

        wet_cells += wet
        wet_module_sum += wet * wet_module
        wet_water_sum += wet * wet_water
        dry_module_sum += (1 - wet) * dry_module
        dry_water_sum += (1 - wet) * dry_water

    _add_time(flowing, lane, pick(on, seconds, 0.0), wet_cells, wet_module_sum, wet_water_sum)
    _add_time(damp, lane, pick(on, 0.0, seconds), wet_cells, wet_module_sum, wet_water_sum)
    dry.module_sum[lane] += seconds * dry_module_sum
    dry.water_sum[lane] += seconds * dry_water_sum
    return temp, flow


@inlined
def _dry_means(dry: Record, lane: int, module: float, surface: float) -> tuple[float, float]:
    dry_water = dry.water_from_module[lane] * module + dry.water_rest[lane]
    dry_water += dry.water_from_water[lane] * surface
    dry_module = dry.module_from_module[lane] * module + dry.module_rest[lane]
    return dry_module + dry.module_from_water[lane] * dry_water, dry_water


@inlined
def _add_time(
    regime: Record, lane: int, seconds: float, cells: float, module: float, surface: float
) -> None:
    regime.time[lane] += seconds * cells
    regime.module_sum[lane] += seconds * module
    regime.water_sum[lane] += seconds * surface


@inlined
def _settle_tank(block: Record, lane: int, seconds: float, mean: float, heat: float) -> None:
    to_air = block.design.tank_loss[lane] * (mean - block.row.temp_air) * seconds
    block.state.tank[lane] += (heat - to_air) * block.now.per_tank_capacity[lane]
    block.tally.tank_sum[lane] += mean * seconds
