"""Quick looks at hindcasts."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.flags import Models, ReferenceClass, Rho, Seed, Theta
from doublings.cli.looks import Answer, Look, quick_look
from doublings.cli.output import note
from doublings.messages import Message

app = Typer()


@app.command(epilog="Example: doublings trends prices.csv --timing start --initial inferred")
@quick_look()
def trends(look: Look) -> Answer:
    """Show the drift and volatility of cost and production."""
    from doublings import api

    return "trends", api.trends(*look.files, **look.options)


@app.command(epilog="Example: doublings hindcast prices.csv --window all --production forecast")
@quick_look()
def hindcast(
    look: Look,
    model: Models = None,
    window: Annotated[
        list[str] | None,
        Option(
            help="Changes to learn from, 5 by default, or all for the whole history; "
            "or several, as 5,10,15."
        ),
    ] = None,
    production: Annotated[
        str | None,
        Option(help="Later production: actual (the default), forecast or past-growth."),
    ] = None,
    horizon: Annotated[int | None, Option(help="The most years ahead; 20 by default.")] = None,
    each: Annotated[bool, Option("--each", help="Print a row for each forecast.")] = False,
    surrogates: Annotated[int, Option(help="Simulated data sets for the bands.")] = 0,
    prior: Annotated[
        str | None, Option(help="shipped, a file from prior --json, or for pooled leave-one-out.")
    ] = None,
    seed: Seed = None,
    rho: Rho = None,
    theta: Theta = None,
    reference_class: ReferenceClass = None,
    table: Annotated[
        str, Option(help="hindcast, horizons, pit, hindcast_windows or record.")
    ] = "hindcast",
) -> Answer:
    """Test the forecasts that could have been made in the past."""
    from doublings import api

    if window and len(window) > 1:
        note(
            Message(
                f"Only the last --window counts. For several, give --window {','.join(window)}.",
                kind="repeated-option",
            )
        )
    rows = api.hindcast(
        *look.files,
        model=model,
        window=window[-1] if window else None,
        horizon=horizon,
        each=each,
        surrogates=surrogates,
        prior=prior,
        seed=seed,
        rho=rho,
        theta=theta,
        production=production,
        reference_class=reference_class,
        table=table,
        **look.options,
    )
    return "hindcast_each" if each else table, rows
