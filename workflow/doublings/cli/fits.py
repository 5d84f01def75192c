"""Quick looks at fits and what follows from them."""

from typer import Typer

app = Typer()
