import numba
import numpy as np
import pytest

from pvcool.physics.kernel.lanes import LANES, REAL, anywhere, in_lanes, pick
from pvcool.physics.kernel.numerics import exp, reach

PAIR = np.dtype([("x", REAL, (LANES,)), ("y", REAL, (LANES,))])


def in_all_lanes(function, x):
    @numba.njit
    def apply(pairs):
        pair = in_lanes(pairs[0])
        pair.y = function(pair.x)

    pairs = np.zeros(1, PAIR)
    pairs["x"] = x
    apply(pairs)
    return pairs["y"][0]


def test_exp_is_numpys():
    x = np.linspace(-5, 5, LANES)
    assert in_all_lanes(exp, x) == pytest.approx(np.exp(x), rel=1e-5)


def test_reach_follows_an_exponential():
    decay = np.geomspace(0.01, 500, LANES)
    whole = -np.expm1(-decay)
    assert in_all_lanes(reach, decay) == pytest.approx(whole / (1 - whole / decay), rel=0.01)


def test_lanes_compute_as_numpy_does():
    @numba.njit
    def mixed(x):
        return pick((x > 2) & (x <= 5) | (x == 7), 3 / x - 2 * x, 1 + x * anywhere(x > 7))

    x = np.arange(1.0, LANES + 1)
    expected = np.where((x > 2) & (x <= 5) | (x == 7), 3 / x - 2 * x, 1 + x)
    assert in_all_lanes(mixed, x) == pytest.approx(expected)
