"""Commands that freeze, trace and verify results."""

from typer import Typer

app = Typer()
