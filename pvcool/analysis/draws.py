"""The uncertain inputs: seeded draws of them, and the system and designs that each draw gives."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import stats

from pvcool.physics.climate import Array
from pvcool.physics.cooling import Design
from pvcool.physics.parameters import Parameters
from pvcool.physics.system import System
from pvcool.study.keys import keys_of
from pvcool.study.model import Study, Variant
from pvcool.study.rig import load_rig
from pvcool.study.search_options import Ranges, UncertaintyOptions

Model = TypeVar("Model", bound=Parameters)

# The keys that each of the `Ranges` multiplies. The other ranges are of prices.
PHYSICAL = {
    "convection": ("convection_still_w_m2k", "convection_wind_j_m3k"),
    "wind": ("wind_factor",),
    "wetted": ("wetted_pct",),
    "contact": ("contact_w_m2k",),
    "pump_efficiency": ("pump_efficiency_pct",),
}


class Fitted(NamedTuple):
    """A value that a calibration gave, with its standard error."""

    name: str  # its dotted key in the rig file, and a number where several rigs have that key
    variants: tuple[str, ...]  # those that took it from the rig; none for a key of the system
    key: str
    value: float
    error: float


def fitted_values(study: Study) -> list[Fitted]:
    """Those that the study takes from its rig files."""
    found: list[Fitted] = []
    for path in filter(None, dict.fromkeys([study.system_rig, *(v.rig for v in study.variants)])):
        rig = load_rig(path)
        users = tuple(variant.name for variant in study.variants if variant.rig == path)
        blocks: dict[str, Parameters] = {"variant": rig.design} if users else {}
        if path == study.system_rig:
            blocks |= {"thermal": rig.thermal_at_10_m, "module": rig.module}
        for name, error in rig.standard_errors.items():
            block, _, key = name.partition(".")
            value = getattr(blocks.get(block), key, None)
            if not isinstance(value, int | float):
                continue
            twins = sum(other.name.split()[0] == name for other in found)
            label = f"{name} ({twins + 1})" if twins else name
            found.append(Fitted(label, users if block == "variant" else (), key, value, error))
    return found


def sample(options: UncertaintyOptions, fitted: Sequence[Fitted]) -> dict[str, Array]:
    """A multiplier for each range and a value for each fitted key, (draws,) each.

    The draws are a scrambled Sobol sequence, which settles percentiles with far fewer of them
    than chance does. An input's draws do not depend on the others' ranges.
    """
    ranges = {name.removesuffix("_pct"): width / 100 for name, width in options.ranges}
    sobol = stats.qmc.Sobol(len(Ranges.model_fields) + len(fitted), rng=options.seed)
    quantiles = sobol.random_base2(int(np.ceil(np.log2(options.draws))))[: options.draws].T
    triangular = stats.triang.ppf(quantiles[: len(ranges)], 0.5, loc=-1, scale=2)
    normal = stats.norm.ppf(quantiles[len(ranges) :])
    return {
        name: 1 + width * at for (name, width), at in zip(ranges.items(), triangular, strict=True)
    } | {fit.name: fit.value + fit.error * at for fit, at in zip(fitted, normal, strict=True)}


def drawn_system(system: System, draw: Mapping[str, float], fitted: Sequence[Fitted]) -> System:
    own = [fit for fit in fitted if not fit.variants]
    line = dict(zip(PHYSICAL["convection"], system.thermal.convection_line, strict=True))
    thermal = _drawn(system.thermal.model_copy(update=line), draw, own)
    return system.model_copy(
        update={"thermal": thermal, "module": _drawn(system.module, draw, own)}
    )


def drawn_design(variant: Variant, draw: Mapping[str, float], fitted: Sequence[Fitted]) -> Design:
    return _drawn(variant.design, draw, [fit for fit in fitted if variant.name in fit.variants])


def _drawn(model: Model, draw: Mapping[str, float], fitted: Sequence[Fitted]) -> Model:
    """A fitted value's own error replaces the general range, unless the study overrode it."""
    keys = keys_of(type(model))
    values = {
        key: getattr(model, key) * draw[name]
        for name, scaled in PHYSICAL.items()
        for key in scaled
        if key in keys
    }
    values |= {f.key: draw[f.name] for f in fitted if getattr(model, f.key, None) == f.value}
    return model.model_copy(
        update={key: float(np.clip(v, keys[key].low, keys[key].high)) for key, v in values.items()}
    )
