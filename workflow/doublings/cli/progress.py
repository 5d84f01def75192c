"""Progress on standard error: a moving bar in a terminal, and plain lines anywhere else."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from doublings.cli.output import printable, tell

_PATIENCE = 5


@dataclass(frozen=True)
class Reporter:
    say: Callable[[str], None]
    """What is being done now."""
    advance: Callable[[int, int], None]
    """How much of it is done, and of how much."""


@contextmanager
def progress(plain: bool = False) -> Iterator[Reporter]:
    if plain or not sys.stderr.isatty():
        yield Reporter(tell, lambda done, total: None)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn(),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield Reporter(
            lambda text: bar.update(task, description=printable(text)),
            # A bar that reached its end would stop its clock.
            lambda done, total: bar.update(
                task, completed=done, total=total + 0.001 if total else None
            ),
        )


@contextmanager
def working() -> Iterator[None]:
    """In a terminal, a sign of life on work that turns out to be long."""
    timer = threading.Timer(_PATIENCE, tell, ["Still working…"])
    if sys.stderr.isatty():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()
