"""Quick looks at fits."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.looks import Answer, Look, quick_look

app = Typer()


@app.command(epilog="Example: doublings fit prices.csv --method nonlinear --years 1985:2002")
@quick_look()
def fit(
    look: Look,
    method: Annotated[
        list[str] | None, Option(help="loglog, nonlinear or differences; may be repeated.")
    ] = None,
) -> Answer:
    """Fit learning rates, with their errors."""
    from doublings import api

    return "fits", api.fit(*look.files, method=method, **look.options)
