"""A progress bar for work that is counted in equal items."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def counter(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the items done and their total. Only a terminal shows the bar."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
