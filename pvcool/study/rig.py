"""A rig file: one module on a test stand, how its log is kept, and what was fitted to it."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml
from pydantic import SerializeAsAny, field_validator

from pvcool.physics.air import wind_at_10_m
from pvcool.physics.cooling import KINDS, Design
from pvcool.physics.module import Module
from pvcool.physics.parameters import Parameters, option, quantity
from pvcool.physics.system import System, Thermal

FORMAT_VERSION = 1


class LogOptions(Parameters):
    """What a rig's log cannot say about itself."""

    time_label: Literal["auto", "end", "start", "middle", "instant"] = option(
        "auto",
        "A row is the mean of the step that ends at, starts at or surrounds its time, or a reading "
        "at that instant. `auto` is `end`",
    )
    timezone: str | None = option(
        None, "The clock's zone, such as Europe/Berlin, if it follows daylight saving time"
    )
    day_first: bool | None = option(
        None, "Whether 03/04/2024 is 3 April; needed only where the log leaves it open"
    )
    columns: dict[str, str] = option(
        {}, "Your headers for pvcool's columns, such as {poa_global: Pyranometer 2}"
    )
    relative_humidity_pct: float = quantity(
        50, "%", 1, 100, "Humidity to assume for a log that has none"
    )


class Rig(Parameters):
    """One module on a test stand."""

    format_version: int = quantity(
        FORMAT_VERSION, "1", 1, FORMAT_VERSION, "Version of this file's format",
        hint="a newer pvcool wrote this file; upgrade pvcool",
    )  # fmt: skip
    module: Module = option(..., "The module")
    tilt: float = quantity(..., "°", 0, 90, "Tilt from horizontal")
    altitude_m: float = quantity(0, "m", -500, 9000, "Height above sea level")
    variant: SerializeAsAny[Design] = option(..., "Its cooling, with the keys of a study's variant")
    mount: Literal["open_rack", "roof"] = option("open_rack", "Open rack or close roof mount")
    losses_pct: float = quantity(0, "%", -10, 60, "Logged power falls this far short of the rating")
    wind_height_m: float = quantity(
        10, "m", 0.5, 100, "Height of the anemometer; for one in the module's plane, the module's"
    )
    thermal: Thermal = option(Thermal(), "Heat exchange coefficients")
    log: LogOptions = option(LogOptions(), "How to read its logs")
    standard_errors: dict[str, float] = option(
        {}, "Of the values that `pvcool calibrate` fitted, by dotted key, in each value's unit"
    )

    @field_validator("variant", mode="before")
    @classmethod
    def _of_its_kind(cls, value: Any) -> Any:
        return KINDS[value["cooling"]].model_validate(value) if isinstance(value, dict) else value

    @property
    def design(self) -> Design:
        return self.variant

    @property
    def system(self) -> System:
        """The one module, for the wind as this rig logs it."""
        return System(
            module=self.module,
            capacity_kwp=self.module.power_w / 1000,
            mount=self.mount,
            tilt=self.tilt,
        ).model_copy(
            update={"losses_pct": self.losses_pct, "thermal": self._thermal(self.wind_height_m)}
        )

    @property
    def thermal_at_10_m(self) -> Thermal:
        """The rig's coefficients for an annual study, whose wind is a weather station's."""
        return self._thermal(10)

    def _thermal(self, wind_height_m: float) -> Thermal:
        # Only the `field` line takes wind at 10 m; the others take the wind that the rig logs.
        wanted_m = 10 if self.thermal.convection == "field" else self.wind_height_m
        one = np.ones(())
        ratio = float(wind_at_10_m(one, wind_height_m) / wind_at_10_m(one, wanted_m))
        return self.thermal.model_copy(update={"wind_factor": self.thermal.wind_factor * ratio})


def load_rig(path: str | Path) -> Rig:
    """Read a rig file, or raise InputError with every problem in it."""
    return Rig.model_validate(yaml.safe_load(Path(path).read_text(encoding="utf-8")))
