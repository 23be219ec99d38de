"""`pvcool init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Where to write it; by default, here.")
    ] = Path(),
) -> None:
    """Write a commented study that runs as it is, offline.

    Example: pvcool init my-study
    """
    from pvcool.study.example import write_example

    config, sites = write_example(folder)
    print(f"Wrote {config} and {sites}. Run them as they are, or put in your own sites:\n")
    if folder != Path():
        print(f"  cd {shlex.quote(str(folder))}")
    print("  pvcool check\n  pvcool run")
