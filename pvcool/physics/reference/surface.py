"""What a surface loses to the air, the sky and the ground."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pvcool.physics import air
from pvcool.physics.climate import Array
from pvcool.physics.conditions import Conditions
from pvcool.physics.system import System

_DIFFERENCE_K = 0.01  # for the slope of the saturation curve


class Line(NamedTuple):
    """A flux that is linear in a temperature: the tangent to the true one."""

    slope: Array
    offset: Array

    def at(self, temp: Array) -> Array:
        return self.slope * temp + self.offset

    def behind(self, resistance: Array) -> "Line":
        """The same loss, as a function of the temperature behind `resistance` in m²K/W."""
        passed = 1 / (1 + self.slope * resistance)
        return Line(self.slope * passed, self.offset * passed)


@dataclass(frozen=True)
class Surface:
    """One face of each run, under one row of weather."""

    row: Conditions
    convection: Array  # W/(m² K)
    emissivity_dry: Array
    emissivity_wet: Array
    surroundings_k4: Array  # the fourth power of what it sees, sky and ground together

    @classmethod
    def facing(cls, front: Any, system: System, row: Conditions) -> "Surface":
        """The front where `front` is true, and the back elsewhere."""
        thermal = system.thermal
        still, wind = thermal.convection_line
        exposure = np.where(front, 1.0, system.rear_exposure)
        emissivity = np.where(front, thermal.emissivity_front, thermal.emissivity_back)
        sky_view = (1 + np.where(front, 1, -1) * np.cos(np.radians(row.tilt))) / 2
        sky, ground = (row.temp_sky + air.KELVIN) ** 4, (row.temp_air + air.KELVIN) ** 4
        return cls(
            row=row,
            convection=exposure * (still + wind * row.wind_speed),
            emissivity_dry=exposure * emissivity,
            emissivity_wet=exposure * thermal.emissivity_water,
            surroundings_k4=sky_view * sky + (1 - sky_view) * ground,
        )

    def loss(self, near: Array, *, wet: bool = False) -> Line:
        """Convection and radiation in W/m², for temperatures close to `near`."""
        radiance = air.STEFAN_BOLTZMANN * (self.emissivity_wet if wet else self.emissivity_dry)
        kelvin = near + air.KELVIN
        cube = kelvin * kelvin * kelvin
        loss = self.convection * (near - self.row.temp_air)
        loss += radiance * (cube * kelvin - self.surroundings_k4)
        slope = self.convection + 4 * radiance * cube
        return Line(slope, loss - slope * near)

    def evaporation(self, near: Array) -> Line:
        """From open water in kg/(m² s), by the Lewis analogy; negative is condensation."""
        transfer = self.convection / air.HEAT_CAPACITY
        saturated = air.saturation_humidity_ratio(near, self.row.pressure)
        warmer = air.saturation_humidity_ratio(near + _DIFFERENCE_K, self.row.pressure)
        slope = transfer / _DIFFERENCE_K * (warmer - saturated)
        return Line(slope, transfer * (saturated - self.row.humidity_ratio) - slope * near)
