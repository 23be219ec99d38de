"""Numba's cache on disk, made safe for a shared install and for sources in several files.

Numba tries `NUMBA_CACHE_DIR`, the package's `__pycache__` and the user's cache folder in turn.
It notices edits to the compiled function's own file only, and numbers the machine code of all
processors in one unlocked index, so that two nodes compiling at once can take each other's code.
A file name of its own for each source and processor avoids both.
"""

import hashlib
from collections.abc import Callable
from typing import Any

import llvmlite.binding
import numba
from numba.core.codegen import get_host_cpu_features

_SETTINGS: Any = numba.config  # filled at run time, where a type checker cannot follow


def processor_features() -> str:
    """Those that numba compiles for, as in `+avx2,-avx512f`."""
    stated = _SETTINGS.CPU_FEATURES
    return str(get_host_cpu_features() if stated is None else stated)


def cached_kernel(function: Callable[..., None], sources: str, **options: Any) -> Any:
    """`numba.njit(function)`, cached under `sources`, a hash of all that it inlines."""
    processor = _SETTINGS.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    identity = hashlib.sha256(f"{sources} {processor} {processor_features()}".encode()).hexdigest()
    function.__qualname__ = f"{function.__name__}_{identity[:16]}"
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:  # no folder can be written to, so each process compiles
        return numba.njit(function, **options)
