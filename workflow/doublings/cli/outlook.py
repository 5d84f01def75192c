"""Quick looks at windows, monitoring and the way to a target cost."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.flags import CapacityFactor, Lifetime
from doublings.cli.looks import Answer, Look, quick_look
from doublings.errors import InputError

app = Typer()


@app.command(epilog="Example: doublings windows prices.csv --target 1")
@quick_look()
def windows(
    look: Look,
    min_years: Annotated[int | None, Option(help="The shortest window; 10 by default.")] = None,
    target: Annotated[float | None, Option(help="The cost to reach.")] = None,
    cost: Annotated[float | None, Option(help="Today's cost; the last by default.")] = None,
    growth: Annotated[
        float | None, Option(help="Yearly growth of experience; 0.15 by default.")
    ] = None,
    discount: Annotated[float | None, Option(help="The discount rate; 0.05 by default.")] = None,
    niche: Annotated[
        float | None, Option(help="The share of niche markets; 0.1 by default.")
    ] = None,
    production: Annotated[
        float | None, Option(help="The base year's production; by default what the growth implies.")
    ] = None,
    capacity_factor: CapacityFactor = None,
    lifetime: Lifetime = None,
    table: Annotated[str, Option(help="windows or percentiles.")] = "windows",
) -> Answer:
    """Fit every window of years."""
    from doublings import api

    return table, api.windows(
        *look.files,
        min_years=min_years,
        target=target,
        cost=cost,
        growth=growth,
        discount=discount,
        niche=niche,
        production=production,
        capacity_factor=capacity_factor,
        lifetime=lifetime,
        table=table,
        **look.options,
    )


@app.command(epilog="Example: doublings monitor prices.csv --since 2020")
@quick_look()
def monitor(
    look: Look,
    since: Annotated[
        int | None, Option(help="Test the years from this one against one fit.")
    ] = None,
    min_years: Annotated[int | None, Option(help="The shortest window; 10 by default.")] = None,
) -> Answer:
    """Test each year against what the years before foretold."""
    from doublings import api

    return "monitor", api.monitor(*look.files, since=since, min_years=min_years, **look.options)


def _goal(text: str) -> tuple[int, float]:
    year, _, cost = text.partition(":")
    try:
        return int(year), float(cost)
    except ValueError:
        raise InputError(
            "write it as YEAR:COST, as in 2030:0.4.", kind="bad-option", at=f"--goal {text}"
        ) from None


@app.command(epilog="Example: doublings breakeven prices.csv --target 0.5 --by 2035")
@quick_look(needs_file=False)
def breakeven(
    look: Look,
    target: Annotated[float, Option(help="The cost to reach.")],
    by: Annotated[int | None, Option(help="The year by which to reach it.")] = None,
    learning_rate: Annotated[float | None, Option(help="Without a file, as 0.2.")] = None,
    cost: Annotated[float | None, Option(help="Today's cost; the last by default.")] = None,
    experience: Annotated[
        float | None, Option(help="Today's experience; the last by default.")
    ] = None,
    floor: Annotated[float | None, Option(help="A cost that does not learn.")] = None,
    method: Annotated[str | None, Option(help="The fit; loglog by default.")] = None,
    year: Annotated[int | None, Option(help="Without a file, the year of today's cost.")] = None,
    capacity_factor: CapacityFactor = None,
    lifetime: Lifetime = None,
    table: Annotated[
        str | None, Option(help="breakeven, or its sensitivity to the progress ratio.")
    ] = None,
    goal: Annotated[
        list[str] | None,
        Option(metavar="YEAR:COST", help="For sensitivity, a further target; may be repeated."),
    ] = None,
    ratio_change: Annotated[
        list[float] | None,
        Option(help="For sensitivity, as -0.03 for a ratio 3% lower; may be repeated."),
    ] = None,
    pivot: Annotated[
        float | None,
        Option(help="For sensitivity, the experience where all curves meet; today's by default."),
    ] = None,
) -> Answer:
    """Find the experience and investment that reach a target cost."""
    from doublings import api

    table = table or ("sensitivity" if goal or ratio_change or pivot else "breakeven")
    return table, api.breakeven(
        *look.files,
        target=target,
        by=by,
        learning_rate=learning_rate,
        cost=cost,
        experience=experience,
        floor=floor,
        method=method,
        year=year,
        table=table,
        goals=[_goal(text) for text in goal or []],
        ratio_changes=ratio_change,
        pivot=pivot,
        capacity_factor=capacity_factor,
        lifetime=lifetime,
        **look.options,
    )
