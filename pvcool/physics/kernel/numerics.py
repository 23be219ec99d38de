"""How the kernel is compiled, and the few functions it needs in a form that vectorises."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-adds, but no reordering: a lane's result must not depend on its neighbours.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "nsz"}, "no_cfunc_wrapper": True}
TINY = 1e-9  # keeps a divisor off zero; also what counts as no time left


def inlined(function: Function) -> Function:
    """Compile as part of whatever calls it."""
    return cast(
        Function, numba.njit(function, forceinline=True, no_cpython_wrapper=True, **OPTIONS)
    )


@inlined
def pick(condition: bool, if_true: float, if_false: float) -> float:
    """Both values are computed first, which leaves no branch."""
    return if_true if condition else if_false


@inlined
def least(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def most(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def exp(x: float) -> float:
    """Within 1e-7 for |x| up to 6, and 1e-3 up to 25."""
    y = x * (1 / 64)
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120)))))
    y *= y
    y *= y
    y *= y
    y *= y
    y *= y
    return y * y


@inlined
def reach(decay: float) -> float:
    """The whole change over the mean change, for a relaxation of `decay` e-foldings.

    It is 2 for a slow one (the trapezoid rule) and 1 for a fast one (backward Euler). With it, a
    balance written for the mean temperature follows the exponential, in time or along the flow.
    """
    z = most(decay, 0.0)
    whole = 1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120))))
    mean = 1 / 2 + z * (1 / 3 + z * (1 / 8 + z * (1 / 30 + z * (1 / 120))))
    return whole / mean


@inlined
def in_series(a: float, b: float) -> float:
    """Of two conductances."""
    return a * b / (a + b)
