"""Quick looks at forecasts."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.flags import Models, Rho, Theta
from doublings.cli.looks import Answer, Look, quick_look

app = Typer()


@app.command(epilog="Example: doublings forecast prices.csv --to 2040 --growth 0.15")
@quick_look()
def forecast(
    look: Look,
    model: Models = None,
    to: Annotated[int | None, Option(help="The last year; twenty years on by default.")] = None,
    growth: Annotated[float | None, Option(help="Yearly growth of experience, as 0.15.")] = None,
    target: Annotated[float | None, Option(help="Add the probability of a lower cost.")] = None,
    rho: Rho = None,
    theta: Theta = None,
) -> Answer:
    """Forecast costs, with intervals."""
    from doublings import api

    return "forecasts", api.forecast(
        *look.files,
        model=model,
        to=to,
        growth=growth,
        target=target,
        rho=rho,
        theta=theta,
        **look.options,
    )
