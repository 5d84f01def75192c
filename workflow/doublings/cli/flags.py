"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from doublings.errors import InputError

Json = Annotated[bool, Option("--json", help="Print a list of row objects, at full precision.")]
Csv = Annotated[bool, Option("--csv", help="Print CSV, at full precision.")]
Plot = Annotated[
    Path | None,
    Option("--plot", metavar="FILE", help="Also draw the table's figure: .svg, .pdf or .png."),
]
Models = Annotated[
    list[str] | None,
    Option(help="{models}; repeatable."),
]
ReferenceClass = Annotated[
    str | None, Option(help="technology or commodity: for mixture, or in place of a stated rate.")
]
Rho = Annotated[str | None, Option(help="The MA(1) coefficient of wright (0.19), or estimated.")]
Theta = Annotated[str | None, Option(help="The MA(1) coefficient of moore (0.23), or estimated.")]
CapacityFactor = Annotated[
    float | None,
    Option(help="As 0.25. With --lifetime, it turns a cost per kWh into sums of money."),
]
Lifetime = Annotated[float | None, Option(help="The years for which a plant generates.")]
Theories = Annotated[
    list[str] | None,
    Option(help="For units and lots: unit (the default) or cumulative-average; repeatable."),
]
LearningRate = Annotated[float | None, Option(help="A stated rate in place of a fit, as 0.18.")]
LearningRateError = Annotated[float | None, Option(help="Its standard error, as 0.03.")]
Cost = Annotated[float | None, Option(help="Without a file, today's unit cost.")]
Experience = Annotated[float | None, Option(help="Without a file, today's cumulative production.")]
Floor = Annotated[float | None, Option(help="With a stated rate, the cost that does not learn.")]
Map = Annotated[
    list[str] | None,
    Option(
        metavar="SERIES=NAME",
        help="What a file of scenarios or projections calls a series; may be repeated.",
    ),
]
Seed = Annotated[int | None, Option(help="Seeds the random draws; 1 by default.")]
Profile = Annotated[
    str, Option(help="Where jobs run: local, slurm, or a Snakemake profile's folder.")
]
Reason = Annotated[
    str | None, Option(metavar="TEXT", help="Why it is taken; `doublings log` shows this.")
]
Verbose = Annotated[bool, Option("--verbose", help="Show Snakemake's own log.")]


def _flag(panel: str, kind: Any, flag: str, metavar: str, text: str) -> Any:
    return Annotated[kind | None, Option(flag, metavar=metavar, help=text, rich_help_panel=panel)]


_INPUT = {
    "technology": (str, "--technology", "NAME", "Name the only series, or pick one of several."),
    "entity": (str, "--entity", "NAME", "Pick one country or region from a file of many."),
    "currency": (str, "--currency", "CODE", "The costs' currency, or none if they are not money."),
    "price_year": (str, "--price-year", "YEAR", "The costs' price year, nominal, or unknown."),
    "cost_scale": (
        float,
        "--cost-scale",
        "FACTOR",
        "What turns costs into whole currency: 1000 for thousands.",
    ),
    "cost_per": (str, "--cost-per", "UNIT", "The unit that a cost is for, such as kW."),
    "unit": (str, "--unit", "UNIT", "The unit of production, such as MW."),
    "format": (str, "--format", "NAME", "The file's layout, where its content does not tell."),
    "sheet": (str, "--sheet", "NAME", "The sheet of a workbook."),
    "range": (str, "--range", "CELLS", "The cells that hold the table, such as B4:O9."),
    "columns": (
        list[str],
        "--column",
        "COLUMN=HEADER",
        "Where a column or labelled row is, as cost=Price or cost=#3.",
    ),
    "where": (
        list[str],
        "--where",
        "COLUMN=VALUE",
        "Keep the rows with this value; may be repeated.",
    ),
    "projections": (
        str,
        "--projections",
        "HOW",
        "Years marked as forecasts: drop (the default) or keep.",
    ),
    "decimal": (str, "--decimal", "MARK", "The decimal mark: point or comma."),
    "encoding": (str, "--encoding", "NAME", "The encoding of a file that is not Unicode."),
    "years": (str, "--years", "FIRST:LAST", "The years to fit; either end may be open."),
    "exclude": (list[float], "--exclude", "YEAR", "Drop this year's cost, not its production."),
    "repeats": (str, "--repeats", "HOW", "Several rows in a year: refuse, keep or mean."),
    "timing": (str, "--timing", "WHEN", "Count experience at the start or the end of a year."),
    "initial": (
        str,
        "--initial",
        "HOW",
        "Experience before the first year: reported, inferred, zero or a number.",
    ),
}
_MONEY = {
    "money": (str, "--money", "EUR2020", "The currency and price year of the results."),
    "order": (str, "--order", "ORDER", "deflate-first (the default) or convert-first."),
    "indices": (list[Path], "--indices", "FILE", "Price indices to use before the shipped ones."),
    "rates": (list[Path], "--rates", "FILE", "Exchange rates to use before the shipped ones."),
}
INPUT_FLAGS = {name: _flag("The input", *flag) for name, flag in _INPUT.items()}
LOOK_FLAGS = {
    "plot": Plot,
    **INPUT_FLAGS,
    **{name: _flag("Money", *flag) for name, flag in _MONEY.items()},
    "provisional": Annotated[
        bool | None,
        Option(
            "--provisional",
            help="Extend indices and rates by up to two years, and mark what rests on that.",
            rich_help_panel="Money",
        ),
    ],
}


def pairs_in(flag: str, pairs: list[str], form: str) -> list[list[str]]:
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"write it as {form}.", kind="bad-option", at=f"{flag} {pair}")
    return [pair.split("=", 1) for pair in pairs]


def names_in(pairs: list[str] | None) -> dict[str, str]:
    return dict(pairs_in("--map", pairs or [], 'SERIES=NAME, as in "solar=Solar|PV"'))


def take_flags(arguments: dict[str, Any], flags: dict[str, Any]) -> dict[str, Any]:
    """Remove shared flags from a command's arguments, and return those that were given."""
    taken = {name: arguments.pop(name) for name in flags}
    given = {name: value for name, value in taken.items() if value not in (None, [])}
    if "columns" in given:
        pairs = pairs_in("--column", given["columns"], 'COLUMN=HEADER, as in "cost=Price"')
        given["columns"] = dict(pairs)
    if "where" in given:
        wanted: dict[str, list[str]] = {}
        for column, value in pairs_in(
            "--where", given["where"], "COLUMN=VALUE, as in region=World"
        ):
            wanted.setdefault(column, []).append(value)
        given["where"] = {name: own if len(own) > 1 else own[0] for name, own in wanted.items()}
    return given
