"""The audit of a published rate."""

from typer import Typer

app = Typer()
