"""Commands that take in new vintages and explain changes."""

from typer import Typer

app = Typer()
