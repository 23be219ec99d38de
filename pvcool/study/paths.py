"""Paths as a study's files give them."""

import os
from pathlib import Path


def resolve(text: str, folder: Path) -> Path:
    """The absolute path for `text`, which starts at `folder` and may be written for Windows."""
    portable = os.path.expanduser(text.replace("\\", "/"))  # noqa: PTH111 (an unknown ~user stays)
    # A `..` after a link means the link's target, so only those paths are worth the system calls.
    path = folder.absolute() / portable
    return path.resolve() if ".." in portable else path
