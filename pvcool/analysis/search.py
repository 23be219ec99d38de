"""An evolutionary search for each cooling kind's best design and its front of energy and water.

A year costs least when many designs are simulated at once, so all spaces advance together, a
generation at a time. That rules out scipy's optimisers, which each drive their own function.
"""

import itertools
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pvcool.analysis.space import Space
from pvcool.physics.climate import Array
from pvcool.physics.cooling import WaterCooled
from pvcool.study.economics import Costs

# Results under the names of `pvcool.variables`, each (designs,).
Evaluate = Callable[[Sequence[WaterCooled], Sequence[Costs]], Mapping[str, Array]]

_FIRST_PER_AXIS = 8  # designs spread over a space at the start, beside its corners
# For each generation, how many of a kind's leading spaces breed.
_LEADERS = (4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1)
_BROOD = 40  # designs that the leading spaces of a kind share in a generation
_FRONT_BROOD = 8  # and those that fill in its front
_ELITE = 8  # designs of a space whose differences give the steps
_STEP = (0.25, 0.02)  # of an axis: the largest random step in the first and the last generation


@dataclass(frozen=True, eq=False)
class Trial:
    space: Space
    point: Array
    design: WaterCooled
    results: dict[str, float]


@dataclass(frozen=True)
class Goal:
    objective: str
    water_cap_m3: float = np.inf

    def allows(self, trial: Trial) -> bool:
        return trial.results["water_use"] <= self.water_cap_m3

    def rank(self, trial: Trial) -> tuple[float, float, float]:
        """Lower is better: first keep to the cap, then gain most, then use least water."""
        water = trial.results["water_use"]
        return max(water - self.water_cap_m3, 0), -trial.results[self.objective], water


Proposal = tuple[Space, Array, WaterCooled]


def search(
    spaces: Sequence[Space], evaluate: Evaluate, goal: Goal, seed: int, effort: float
) -> dict[str, list[Trial]]:
    """Every design tried, by cooling kind, best first. No kind's result depends on the others."""
    kinds = [
        _Population([space for space in spaces if space.cooling == name], goal, seed, effort)
        for name in dict.fromkeys(space.cooling for space in spaces)
    ]
    for generation in range(len(_LEADERS) + 1):
        proposed = [(kind, new) for kind in kinds for new in kind.propose(generation)]
        if not proposed:
            continue
        results = evaluate(
            [design for _, (_, _, design) in proposed], [space.costs for _, (space, *_) in proposed]
        )
        rows = zip(*(values.tolist() for values in results.values()), strict=True)
        for (kind, new), row in zip(proposed, rows, strict=True):
            kind.trials.append(Trial(*new, dict(zip(results, row, strict=True))))
    return {kind.name: sorted(kind.trials, key=goal.rank) for kind in kinds}


def pareto_front(trials: Sequence[Trial]) -> list[Trial]:
    """Those that gain energy, and that no other beats in both energy and water; driest first."""
    front: list[Trial] = []
    most = 0.0
    for trial in sorted(trials, key=lambda t: (t.results["water_use"], -t.results["net_gain"])):
        if trial.results["net_gain"] > most:
            front.append(trial)
            most = trial.results["net_gain"]
    return front


def evenly_along(front: Sequence[Trial], places: Array) -> list[Trial]:
    """The designs at `places`, from 0 to 1, of the way along a front."""
    if len(front) < 2:
        return list(front)
    both = np.array([[t.results["water_use"], t.results["net_gain"]] for t in front])
    way = ((both - both[0]) / (both[-1] - both[0])).mean(axis=1)
    return [front[index] for index in np.abs(way - places[:, None]).argmin(axis=1)]


class _Population:
    """The search within one cooling kind."""

    def __init__(self, spaces: list[Space], goal: Goal, seed: int, effort: float) -> None:
        self.name = spaces[0].cooling
        self.trials: list[Trial] = []
        self._spaces, self._goal, self._effort = spaces, goal, effort
        self._random = np.random.default_rng([seed, zlib.crc32(self.name.encode())])
        self._tried: set[tuple[WaterCooled, Costs]] = set()

    def propose(self, generation: int) -> Iterator[Proposal]:
        """Designs that have not been tried."""
        for space, point, design in self._brood(generation - 1) if generation else self._first():
            if (design, space.costs) not in self._tried:
                self._tried.add((design, space.costs))
                yield space, point, design

    def _first(self) -> Iterator[Proposal]:
        for space in self._spaces:
            yield from ((space, space.point(design), design) for design in space.known)
            size = len(space.axes)
            count = self._count(_FIRST_PER_AXIS * size)
            ranks = self._random.random((count, size)).argsort(axis=0)
            latin_hypercube = (ranks + self._random.random((count, size))) / count
            for point in (*itertools.product((0.0, 1.0), repeat=size), *latin_hypercube):
                yield space, np.array(point), space.design(np.array(point))

    def _brood(self, generation: int) -> Iterator[Proposal]:
        step = float(np.geomspace(*_STEP, len(_LEADERS))[generation])
        by_space: dict[Space, list[Trial]] = {}
        for trial in sorted(self.trials, key=self._goal.rank):
            if trial.space.axes:
                by_space.setdefault(trial.space, []).append(trial)
        leaders = list(by_space.items())[: _LEADERS[generation]]
        for space, ranked in leaders:
            elite = np.array([trial.point for trial in ranked[:_ELITE]])
            for _ in range(self._count(_BROOD / len(leaders))):
                point = self._child(elite, step)
                yield space, point, space.design(point)
        places = np.append(self._random.random(self._count(_FRONT_BROOD - 1)), 1.0)
        for parent in evenly_along(pareto_front(self.trials), places):
            point = self._moved(parent.point, _STEP[0] / 2)
            yield parent.space, point, parent.space.design(point)

    def _child(self, elite: Array, step: float) -> Array:
        """A differential step, which follows a ridge or the water cap, or else a random one."""
        if self._random.random() < 0.5:
            return self._moved(elite[0], step)
        first, second = self._random.choice(elite, 2, replace=False)
        return self._moved(elite[0] + self._random.random() * (first - second), step / 10)

    def _moved(self, point: Array, step: float) -> Array:
        """Each axis takes a step of its own size, up to about `step`, within the bounds."""
        sizes = step * 10 ** self._random.uniform(-1.5, 0.3, len(point))
        return np.clip(point + sizes * self._random.standard_normal(len(point)), 0, 1)

    def _count(self, usual: float) -> int:
        return max(1, round(usual * self._effort))
