"""The study that a newcomer starts from."""

from pathlib import Path

from pvcool.bundled import RESOURCES
from pvcool.errors import InputError
from pvcool.files.atomic import atomic_path

FILES = ("config.yaml", "sites.csv")


def write_example(folder: Path) -> list[Path]:
    """Copy the example into `folder`, unless that would replace a file."""
    targets = [folder / name for name in FILES]
    try:
        if taken := [target for target in targets if target.exists() or target.is_symlink()]:
            raise InputError(
                f"{taken[0]} exists already, so nothing was written; name another folder"
            )
        for target in targets:
            with atomic_path(target) as temporary:
                temporary.write_bytes((RESOURCES / "example" / target.name).read_bytes())
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write a study there ({error.strerror}); name another folder"
        ) from None
    return targets
