"""The three typical years that pvlib ships."""

from importlib.util import find_spec
from pathlib import Path

from pvcool.errors import InputError

_FILES = {"miami": "12839.tm2", "greensboro": "723170TYA.CSV", "sand_point": "703165TY.csv"}


def example_path(name: str) -> Path:
    """The file behind `example:NAME`, found without the second that importing pvlib takes."""
    if name not in _FILES:
        known = ", ".join(f"example:{known}" for known in _FILES)
        raise InputError(f"example:{name}: there is no such example; choose from {known}")
    package = find_spec("pvlib")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("pvlib is not installed")
    return Path(package.origin).parent / "data" / _FILES[name]
