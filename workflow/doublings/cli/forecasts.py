"""Quick looks at forecasts."""

from typer import Typer

app = Typer()
