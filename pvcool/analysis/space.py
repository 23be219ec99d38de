"""Which designs a search may try: a study's variants, with flow, control and tank set free."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvcool.physics.climate import Array
from pvcool.physics.cooling import KINDS, WaterCooled
from pvcool.study.economics import Costs
from pvcool.study.keys import keys_of
from pvcool.study.model import Variant
from pvcool.study.search_options import USUAL_BOUNDS, Bounds, OptimiseOptions
from pvcool.study.validation import is_needed

SEARCHED = tuple(Bounds.model_fields)
_FIGURES = 3  # significant, of a searched value; nobody sets a valve more finely
_LINEAR = ("on_above_c",)  # the others span decades


@dataclass(frozen=True)
class Axis:
    key: str
    low: float
    high: float

    def value(self, place: float) -> float:
        """At `place`, from 0 to 1."""
        if place <= 0 or place >= 1:
            return self.low if place <= 0 else self.high
        if self.key in _LINEAR:
            rounded = round(self.low + place * (self.high - self.low), 1)
        else:
            rounded = float(f"{self.low * (self.high / self.low) ** place:.{_FIGURES}g}")
        return min(max(rounded, self.low), self.high)

    def place(self, value: float) -> float:
        scale = float if self.key in _LINEAR else np.log
        return float((scale(value) - scale(self.low)) / (scale(self.high) - scale(self.low)))


@dataclass(frozen=True, eq=False)
class Space:
    """The designs of one build under one control."""

    fixed: dict[str, Any]  # the keys that are not searched, `cooling` and `control` among them
    costs: Costs
    axes: tuple[Axis, ...]
    known: tuple[WaterCooled, ...]  # the study's own designs that lie in it

    @property
    def cooling(self) -> str:
        return str(self.fixed["cooling"])

    def design(self, point: Array) -> WaterCooled:
        values = {axis.key: axis.value(at) for axis, at in zip(self.axes, point, strict=True)}
        design = KINDS[self.cooling].model_validate(self.fixed | values)
        assert isinstance(design, WaterCooled)
        return design

    def point(self, design: WaterCooled) -> Array:
        values = [getattr(design, axis.key) or axis.low for axis in self.axes]
        return np.array([axis.place(v) for axis, v in zip(self.axes, values, strict=True)])


def spaces(variants: Sequence[Variant], options: OptimiseOptions) -> list[list[Space]]:
    """For each build, one for each control. Variants differing only in searched keys share one."""
    builds: dict[tuple[WaterCooled, Costs], list[WaterCooled]] = {}
    for design, costs in _starting_points(variants, options):
        usual = {key: keys_of(type(design))[key].default for key in (*SEARCHED, "control")}
        builds.setdefault((design.model_copy(update=usual), costs), []).append(design)
    return [
        [
            _space(designs, costs, control, options.bounds.get(build.cooling, Bounds()))
            for control in dict.fromkeys(options.controls)
        ]
        for (build, costs), designs in builds.items()
    ]


def settings(design: WaterCooled) -> dict[str, Any]:
    """The keys that give `design` in a config."""
    return _in_effect(type(design), design.model_dump(mode="json", exclude_unset=True)) | {
        "cooling": design.cooling
    }


def searched_values(design: WaterCooled) -> dict[str, Any]:
    """Its control, and those of the searched keys that have an effect on it."""
    values = _in_effect(type(design), vars(design))
    return {key: values[key] for key in ("control", *SEARCHED) if values.get(key) is not None}


def _starting_points(
    variants: Sequence[Variant], options: OptimiseOptions
) -> Iterator[tuple[WaterCooled, Costs]]:
    """The cooled variants, and a default design of each other kind that is wanted."""
    own = [(v.design, v.costs) for v in variants if isinstance(v.design, WaterCooled)]
    yield from own
    present = {design.cooling for design, _ in own}
    for name, kind in KINDS.items():
        wanted = name in options.bounds or not (own or options.bounds)
        if issubclass(kind, WaterCooled) and wanted and name not in present:
            yield kind(cooling=name), Costs()


def _space(designs: list[WaterCooled], costs: Costs, control: str, bounds: Bounds) -> Space:
    kind = type(designs[0])
    build = {k: v for k, v in settings(designs[0]).items() if k not in SEARCHED}
    fixed = _in_effect(kind, build | {"control": control})
    spans = {
        key: getattr(bounds, key) or _usual_span(key, designs)
        for key in SEARCHED
        if is_needed(keys_of(kind)[key], kind, fixed)
    }

    def is_inside(design: WaterCooled) -> bool:
        values = searched_values(design)
        return design.control == control and all(
            low <= values.get(key, low if getattr(bounds, key) is None else np.nan) <= high
            for key, (low, high) in spans.items()
        )

    return Space(
        fixed=fixed | {key: low for key, (low, high) in spans.items() if low == high},
        costs=costs,
        axes=tuple(Axis(key, low, high) for key, (low, high) in spans.items() if low < high),
        known=tuple(filter(is_inside, designs)),
    )


def _usual_span(key: str, designs: list[WaterCooled]) -> tuple[float, float]:
    """Wide enough for the study's own designs."""
    values = [own[key] for own in map(searched_values, designs) if key in own]
    if key != "flow_l_min":
        values += USUAL_BOUNDS[key]
    elif designs[0].pump_power_w is None:  # a stated draw holds for the stated flow alone
        values += designs[0].usual_flows
    return min(values), max(values)


def _in_effect(kind: type[WaterCooled], block: dict[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in block.items() if is_needed(keys_of(kind)[k], kind, block)}
