"""Quick looks at trends and at tests of forecasts."""

from typer import Typer

app = Typer()
