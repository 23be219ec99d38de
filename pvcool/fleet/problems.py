"""Warnings and failures, on their way to `problems.csv` and back."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pvcool.files.atomic import atomic_path
from pvcool.files.csv_out import neutralise


class Problem(NamedTuple):
    site: str  # empty for the whole study
    severity: str  # "warning", or "error" for a site without results
    message: str


def write_problems(problems: Iterable[Problem], path: Path) -> None:
    """Failures come first, and nothing is said twice."""
    rows = sorted(dict.fromkeys(problems), key=lambda problem: problem.severity != "error")
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(Problem._fields)
        writer.writerows([neutralise(cell) for cell in row] for row in rows)


def read_problems(path: Path) -> list[Problem]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return [Problem(*map(as_typed, row)) for row in rows]


def as_typed(cell: str) -> str:
    """Undo `neutralise`."""
    return cell[1:] if cell and neutralise(cell[1:]) == cell else cell
