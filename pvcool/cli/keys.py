"""`pvcool keys`."""

import shutil
import textwrap
from typing import Annotated

import typer

from pvcool.errors import InputError


def keys(
    word: Annotated[
        str, typer.Argument(metavar="WORD", help="Show only the blocks and keys that mention this.")
    ] = "",
) -> None:
    """List the keys that a study may set, with their defaults, units and bounds.

    Example: pvcool keys tank
    """
    from pvcool.study.reference import sections

    width = min(shutil.get_terminal_size().columns, 100)
    blocks = []
    for title, rows in sections().items():
        lines = []
        for row in rows:
            if word.lower() in " ".join((title, *row)).lower():
                facts = "; ".join(filter(None, (row.default, row.allowed)))
                lines.append(f"  {row.key}" + (f"  ({facts})" if facts else ""))
                lines += [
                    f"      {part}" for part in textwrap.wrap(row.meaning, max(width - 6, 20))
                ]
        if lines:
            blocks.append("\n".join((title, *lines)).replace("`", ""))
    if not blocks:
        raise InputError(f"no key mentions {word!r}; leave the word out to list them all")
    print("\n\n".join(blocks))
