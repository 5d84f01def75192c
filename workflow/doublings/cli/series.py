"""Commands that show how files are understood."""

from typer import Typer

app = Typer()
