"""What a simulate job says about each site of its batch: where its results are, or why not."""

from pathlib import Path
from typing import NamedTuple

from pvcool.fleet.records import load_record, save_record


class Receipt(NamedTuple):
    key: str | None = None  # of the site's entry in the cache
    weather_sha256: str | None = None
    failure: tuple[str, ...] = ()
    simulated: int = 0  # variants that were not in the cache


def save_receipts(receipts: dict[str, Receipt], path: Path) -> None:
    save_record(receipts, path)


def load_receipts(path: Path) -> dict[str, Receipt]:
    """By site name; empty where the file is missing or damaged."""
    try:
        return {name: Receipt(*fields) for name, fields in load_record(path).items()}
    except (AttributeError, TypeError):
        return {}
