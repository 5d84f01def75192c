"""Progress on standard error: a moving bar in a terminal, and plain lines anywhere else."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from doublings.cli.output import printable, tell

_QUIET_SECONDS = 5


@dataclass(frozen=True)
class Reporter:
    """The two callbacks through which long work reports its progress."""

    say: Callable[[str], None]
    """Takes a line that says what is being done."""
    advance: Callable[[int, int], None]
    """Takes how much of the work is done, and how much there is in all."""


@contextmanager
def progress(plain: bool = False) -> Iterator[Reporter]:
    """Show progress during a `with` block: as a bar, or as lines if `plain` or in no terminal."""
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
    """Print a sign of life in a terminal, if the `with` block turns out to take long."""
    timer = threading.Timer(_QUIET_SECONDS, tell, ["Still working…"])
    if sys.stderr.isatty():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()
