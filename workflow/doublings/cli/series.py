"""Quick looks at series."""

from typer import Typer

from doublings.cli.looks import Answer, Look, quick_look

app = Typer()


@app.command(epilog="Example: doublings prepare prices.csv --money EUR2020")
@quick_look()
def prepare(look: Look) -> Answer:
    """Show costs in one money, with their experience."""
    from doublings import api

    return "series", api.prepare(*look.files, **look.options)
