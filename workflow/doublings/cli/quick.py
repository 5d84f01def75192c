"""The quick looks. Each imports the numerical libraries only when it runs."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.looks import Answer, Look, quick_look

app = Typer()
Models = Annotated[list[str] | None, Option(help="wright, moore or loglog; may be repeated.")]


@app.command(epilog="Example: doublings prepare prices.csv --money EUR2020")
@quick_look()
def prepare(look: Look) -> Answer:
    """Show costs in one money, with their experience."""
    from doublings import api

    return "series", api.prepare(*look.files, **look.options)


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


@app.command(epilog="Example: doublings trends prices.csv --timing start --initial inferred")
@quick_look()
def trends(look: Look) -> Answer:
    """Show the drift and volatility of cost and production."""
    from doublings import api

    return "trends", api.trends(*look.files, **look.options)


@app.command(epilog="Example: doublings hindcast prices.csv --model wright --window 10")
@quick_look()
def hindcast(
    look: Look,
    model: Models = None,
    window: Annotated[
        int | None, Option(help="Yearly changes to learn from; 5 by default.")
    ] = None,
    horizon: Annotated[int | None, Option(help="The most years ahead; 20 by default.")] = None,
    each: Annotated[bool, Option("--each", help="Print a row for each forecast.")] = False,
) -> Answer:
    """Test the forecasts that could have been made in the past."""
    from doublings import api

    rows = api.hindcast(
        *look.files, model=model, window=window, horizon=horizon, each=each, **look.options
    )
    return "hindcast_each" if each else "hindcast", rows


@app.command(epilog="Example: doublings forecast prices.csv --to 2040 --growth 0.15")
@quick_look()
def forecast(
    look: Look,
    model: Models = None,
    to: Annotated[int | None, Option(help="The last year; twenty years on by default.")] = None,
    growth: Annotated[float | None, Option(help="Yearly growth of experience, as 0.15.")] = None,
) -> Answer:
    """Forecast costs, with intervals."""
    from doublings import api

    return "forecasts", api.forecast(*look.files, model=model, to=to, growth=growth, **look.options)
