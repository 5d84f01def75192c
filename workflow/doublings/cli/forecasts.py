"""Quick looks at forecasts, and the prior that they borrow from."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option, Typer

from doublings.cli.components import parts_in
from doublings.cli.flags import (
    CapacityFactor,
    Cost,
    Experience,
    Floor,
    LearningRate,
    LearningRateError,
    Lifetime,
    Map,
    Models,
    ReferenceClass,
    Rho,
    Seed,
    Theories,
    Theta,
    names_in,
)
from doublings.cli.looks import Answer, Look, quick_look
from doublings.errors import InputError

app = Typer()


def _scenarios(texts: list[str]) -> dict[str, dict[str, Any]]:
    """`plan=production,2030:90,2040:150,uncertain` as the config has it."""
    scenarios: dict[str, dict[str, Any]] = {}
    for text in texts:
        name, _, parts = text.rpartition("=")
        if not name or name in scenarios:
            raise InputError(
                "give it a name of its own, as in fast=growth:0.25.",
                kind="bad-option",
                at=f"--scenario {text}",
            )
        own, table = scenarios.setdefault(name, {}), "experience"
        for part in filter(None, parts.split(",")):
            key, _, value = (word.strip() for word in part.partition(":"))
            if key in ("experience", "production") and not value:
                table = key
            elif key.isdigit():
                own.setdefault(table, {})[key] = value
            else:
                own[key] = value or (True if key == "uncertain" else "")
    return scenarios


@app.command(epilog="Example: doublings forecast prices.csv --model mixture --scenario expected")
@quick_look(needs_file=False)
def forecast(
    look: Look,
    model: Models = None,
    to: Annotated[int | None, Option(help="The last year; twenty years on by default.")] = None,
    growth: Annotated[float | None, Option(help="Yearly growth of experience, as 0.15.")] = None,
    target: Annotated[float | None, Option(help="Add the probability of a lower cost.")] = None,
    scenario: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=RULE",
            help="expected, in which growth slows, or past-growth, the default. Or a further one: "
            "fast=growth:0.25, full=ceiling:9e6, plan=2030:5e6,2040:9e6 or "
            "made=production,2040:7e5. Add uncertain for production that strays.",
        ),
    ] = None,
    table: Annotated[
        str | None,
        Option(
            help="forecasts, chances, crossover, contrasts, paths, classes, projections, "
            "scenario_costs or scenario_differences."
        ),
    ] = None,
    paths: Annotated[int | None, Option(help="Print so many sample paths.")] = None,
    draws: Annotated[
        int | None, Option(help="Paths behind a simulated figure; 2,000 by default.")
    ] = None,
    seed: Seed = None,
    prior: Annotated[
        str | None, Option(help="For pooled or mixture: shipped, or a file from prior --json.")
    ] = None,
    rho: Rho = None,
    theta: Theta = None,
    reference_class: ReferenceClass = None,
    capacity_factor: CapacityFactor = None,
    lifetime: Lifetime = None,
    lot: Annotated[
        list[str] | None,
        Option(metavar="FIRST:LAST", help="For units and lots, one to forecast; may be repeated."),
    ] = None,
    theory: Theories = None,
    learning_rate: LearningRate = None,
    learning_rate_error: LearningRateError = None,
    cost: Cost = None,
    experience: Experience = None,
    year: Annotated[int | None, Option(help="The year of that cost and experience.")] = None,
    production: Annotated[
        float | None, Option(help="That year's production, for the scenario expected.")
    ] = None,
    floor: Floor = None,
    noise: Annotated[
        float | None, Option(help="How far a stated cost wanders in a year, in logs, as 0.08.")
    ] = None,
    part: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=COST,RATE",
            help="In place of a stated cost and rate, one of its parts; may be repeated. Further "
            "numbers are the rate's error, the part's experience over the product's, and its own "
            "yearly growth.",
        ),
    ] = None,
    scenario_file: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Scenarios of production, IAMC or plain; may be repeated."),
    ] = None,
    projection_file: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Others' projections of the cost; may be repeated."),
    ] = None,
    map: Map = None,
    discount: Annotated[
        float | None, Option(help="The yearly discount rate of a scenario's cost; 0.05 by default.")
    ] = None,
) -> Answer:
    """Forecast costs with intervals, from a history or from stated values."""
    from doublings import api

    # A name alone picks a scenario, and anything more defines one.
    picked = [text for text in scenario or [] if not set(text) & set("=:,")]
    rows = api.forecast(
        *look.files,
        model=model,
        to=to,
        growth=growth,
        target=target,
        scenario=picked,
        scenarios=_scenarios([text for text in scenario or [] if text not in picked]),
        prior=prior,
        table=table,
        paths=paths,
        draws=draws,
        seed=seed,
        rho=rho,
        theta=theta,
        reference_class=reference_class,
        capacity_factor=capacity_factor,
        lifetime=lifetime,
        lots=lot,
        theory=theory,
        learning_rate=learning_rate,
        learning_rate_error=learning_rate_error,
        cost=cost,
        experience=experience,
        year=year,
        production=production,
        floor=floor,
        noise=noise,
        parts=parts_in(part, growing=True) if part else None,
        scenario_file=scenario_file,
        projection_file=projection_file,
        map=names_in(map),
        discount=discount,
        **look.options,
    )
    usual = "lot_forecasts" if "first_unit" in rows else "paths" if paths else "forecasts"
    return table or usual, rows


@app.command(epilog="Example: doublings prior prices.csv --json")
@quick_look(needs_file=False)
def prior(
    look: Look,
    table_1: Annotated[
        Path | None,
        Option(
            "--table-1", metavar="DIR", help="Fit the 50 series of Lafond's Table 1, found here."
        ),
    ] = None,
    model: Annotated[str, Option(help="pooled, or mixture with the scenario expected.")] = "pooled",
    deployment: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Series that count for expected alone; may be repeated."),
    ] = None,
) -> Answer:
    """Fit the prior of pooled or mixture, to files or to this study."""
    from doublings import api
    from doublings.study.config import find_study

    study = None if look.files or table_1 else find_study()
    rows = api.prior(
        *look.files,
        table_1=table_1,
        study=study,
        model=model,
        deployment=deployment or (),
        **look.options,
    )
    return "mixture_prior" if model == "mixture" else "prior", rows
