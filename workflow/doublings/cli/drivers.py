"""The quick look at why costs fell."""

from typing import Annotated, Any

from typer import Option, Typer

from doublings.cli.flags import pairs_in
from doublings.cli.looks import Answer, Look, quick_look
from doublings.errors import InputError

app = Typer()


def _paths(texts: list[str]) -> dict[str, Any]:
    paths: dict[str, Any] = {}
    form = "COLUMN=YEAR:VALUE,YEAR:VALUE or COLUMN=hold"
    for name, path in pairs_in("--path", texts, form):
        points = [point.split(":") for point in path.split(",")]
        if name in paths or (path != "hold" and any(len(point) != 2 for point in points)):
            raise InputError(
                f"give each column once, as {form}.", kind="bad-option", at=f"--path {name}={path}"
            )
        if len({point[0].strip() for point in points}) < len(points):
            raise InputError(
                "it names a year twice.", kind="repeated-year", at=f"--path {name}={path}"
            )
        paths[name] = path if path == "hold" else dict(points)
    return paths


@app.command(epilog="Example: doublings drivers modules.csv --factor silicon_price")
@quick_look()
def drivers(
    look: Look,
    factor: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Enters in logs; may be repeated.")
    ] = None,
    control: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Enters as it is; may be repeated.")
    ] = None,
    trend: Annotated[bool, Option("--trend", help="Add a trend in time.")] = False,
    group: Annotated[
        str | None, Option(metavar="COLUMN", help="One model, with an intercept for each value.")
    ] = None,
    cluster: Annotated[
        str | None, Option(metavar="COLUMN", help="One model, with errors clustered by this.")
    ] = None,
    forgetting: Annotated[
        str | None, Option(metavar="RATE", help="Experience lost a year, as 0.1, or estimated.")
    ] = None,
    own: Annotated[
        str | None,
        Option(metavar="COLUMN", help="The own production, where experience is the world's."),
    ] = None,
    spillover: Annotated[
        str | None,
        Option(metavar="SHARE", help="The others' experience that counts, as 0.3, or estimated."),
    ] = None,
    method: Annotated[
        list[str] | None, Option(help="loglog or differences; both by default.")
    ] = None,
    stock: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Yearly spending whose stock is a factor; may be repeated."),
    ] = None,
    lag: Annotated[int | None, Option(help="Years until spending counts; 2 by default.")] = None,
    decay: Annotated[float | None, Option(help="A stock's yearly loss; 0.1 by default.")] = None,
    factor_money: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=HOW", help="As USD2020, nominal, 'EUR nominal', or none."),
    ] = None,
    own_is: Annotated[
        str | None, Option(metavar="WHAT", help="yearly or cumulative; by default as its header.")
    ] = None,
    projects: Annotated[bool, Option("--projects", help="Take each row as a project.")] = False,
    span: Annotated[
        str | None, Option(metavar="FIRST:LAST", help="The years of contributions and savings.")
    ] = None,
    phase_out: Annotated[
        int | None, Option(help="For savings, the years of going alone; 10 by default.")
    ] = None,
    per_usd: Annotated[
        str | None, Option(metavar="COLUMN", help="For savings, the currency's units a dollar.")
    ] = None,
    path: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN=PATH",
            help="Forecast under these values, as silicon=2030:10,2040:8 or silicon=hold. "
            "Give one for each factor and control, and if you like for experience.",
        ),
    ] = None,
    growth: Annotated[float | None, Option(help="Or experience's yearly growth, as 0.15.")] = None,
    to: Annotated[int | None, Option(help="The forecast's last year.")] = None,
    table: Annotated[
        str | None,
        Option(help="drivers, specifications, contributions, groups, savings or driver_forecasts."),
    ] = None,
) -> Answer:
    """Fit cost to experience and further factors."""
    from doublings import api

    table = table or ("driver_forecasts" if path or growth is not None else "drivers")
    return table, api.drivers(
        *look.files,
        factor=factor,
        control=control,
        trend=trend,
        group=group,
        cluster=cluster,
        forgetting=forgetting,
        own=own,
        spillover=spillover,
        method=method,
        stock=stock,
        lag=lag,
        decay=decay,
        factor_money=dict(pairs_in("--factor-money", factor_money or [], "COLUMN=HOW")),
        own_is=own_is,
        projects=projects,
        span=span,
        phase_out=phase_out,
        per_usd=per_usd,
        paths=_paths(path or []),
        growth=growth,
        to=to,
        table=table,
        **look.options,
    )
