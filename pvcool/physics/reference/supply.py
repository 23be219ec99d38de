"""Where the water comes from and returns to: fresh supply, tank and nozzles."""

from dataclasses import dataclass

import numpy as np

from pvcool.physics import water
from pvcool.physics.climate import Array
from pvcool.physics.conditions import Conditions
from pvcool.physics.reference.runs import Circuits
from pvcool.physics.reference.surface import Line

TINY = 1e-30  # keeps 0/0 at 0 where nothing flows
_MOST_DRIFT = 0.9


def mean_decay(exponent: Array) -> Array:
    """The mean of exp(-x) for x from 0 to `exponent`."""
    return -np.expm1(-exponent - TINY) / (exponent + TINY)


@dataclass(frozen=True)
class Feed:
    """The water that leaves the supply during one step. Flows are in kg/s per module."""

    flow: Array
    sprayed: Array  # what the wind leaves of it
    droplet_cooling: Array
    temp_wet_bulb: Array

    def landing_temperature(self) -> Line:
        """As a function of the inlet's."""
        return Line(1 - self.droplet_cooling, self.droplet_cooling * self.temp_wet_bulb)

    def evaporated_in_flight(self, temp_inlet: Array) -> Array:
        cooling_k = self.droplet_cooling * (temp_inlet - self.temp_wet_bulb)
        return self.sprayed * water.HEAT_CAPACITY * cooling_k / water.LATENT_HEAT


@dataclass(frozen=True)
class Delivery:
    """What the supply did during one step."""

    temp_inlet: Array  # the step's mean
    temp_tank: Array  # at its end
    drawn: Array  # kg/s of fresh water
    bled_ahead: Array  # kg of blow-down that drift has already done, at the step's end


class Supply:
    """Each run's source under one row of weather: a mixed tank, or fresh water used once."""

    def __init__(self, circuits: Circuits, row: Conditions, temp_fresh: Array) -> None:
        self._circuits, self._row = circuits, row
        logged = row.temp_inlet is not None and bool(np.isfinite(row.temp_inlet).all())
        self._temp_fresh = row.temp_inlet if logged and row.temp_inlet is not None else temp_fresh
        self._recirculates = (circuits.tank_kg > 0) & (not logged)
        contact = circuits.contact
        drift = contact.drift + contact.drift_per_wind * row.wind_speed
        self._on_target = 1 - np.minimum(drift, _MOST_DRIFT)

    def feed(self, flow: Array) -> Feed:
        cooling = self._circuits.contact.droplet_cooling
        return Feed(flow, flow * self._on_target, cooling, self._row.temp_wet_bulb)

    def deliver(
        self,
        temp_tank: Array,
        bled_ahead: Array,
        step_s: float,
        *,
        flow: Array,
        returned: Array,
        evaporated: Array,
        outlet: Line,
    ) -> Delivery:
        """Balance the tank, given the outlet's temperature as a function of the inlet's."""
        circuits = self._circuits
        drifted = flow * (1 - self._on_target)  # and takes its salts along
        bled_ahead = bled_ahead + (drifted - circuits.blowdown * evaporated) * step_s
        blowdown = np.maximum(-bled_ahead, 0) / step_s
        make_up = np.maximum(flow - returned + blowdown, 0)
        # Each stream pulls the tank towards its own temperature; the wall counts as one, in kg/s.
        back, fresh = self._recirculates * returned, self._recirculates * make_up
        wall = circuits.tank_loss_w_k / water.HEAT_CAPACITY
        pull = back * (1 - outlet.slope) + fresh + wall + TINY
        settled = back * outlet.offset + fresh * self._temp_fresh + wall * self._row.temp_air
        settled /= pull
        turnover = pull * step_s / (circuits.tank_kg + TINY)
        mean = np.maximum(settled + (temp_tank - settled) * mean_decay(turnover), 0)
        return Delivery(
            temp_inlet=np.where(self._recirculates, mean, self._temp_fresh),
            temp_tank=np.maximum(settled + (temp_tank - settled) * np.exp(-turnover), 0),
            drawn=np.where(self._recirculates, make_up, flow),
            bled_ahead=np.clip(bled_ahead, 0, circuits.tank_kg),
        )
