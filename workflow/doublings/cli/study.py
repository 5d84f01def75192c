"""Commands that make and build a study."""

from typer import Typer

app = Typer()
