"""Several circuits side by side, so that one time step serves them all."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Has the attributes of a `Circuit`, each an array with a value per run.
Circuits = Any
Flags = NDArray[np.bool_]  # one per run


def side_by_side(items: Sequence[Any]) -> Circuits:
    """Turn a list of nested dataclasses inside out, into arrays."""
    if not is_dataclass(items[0]):
        return np.array(items)
    names = [field.name for field in fields(items[0])]
    return SimpleNamespace(
        **{name: side_by_side([getattr(item, name) for item in items]) for name in names}
    )
