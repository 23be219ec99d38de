"""Does cooling PV modules with water pay?

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import Any

# Imported on first use, so that the command line starts without numpy or numba.
_EXPORTS = {
    "InputError": "pvcool.errors",
}

__all__ = ["InputError"]


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module 'pvcool' has no attribute {name!r}")
    return getattr(import_module(_EXPORTS[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
