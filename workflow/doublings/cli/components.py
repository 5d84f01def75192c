"""The quick look at a cost that is a sum of parts."""

from typing import Annotated

from typer import Option, Typer

from doublings.cli.flags import Csv, Json, Plot, Seed
from doublings.cli.output import print_table
from doublings.errors import InputError

app = Typer()

_FIELDS = ("cost", "learning_rate", "learning_rate_error", "experience_ratio", "growth")


def parts_in(texts: list[str], growing: bool = False) -> dict[str, dict[str, str]]:
    """As the config has them. If `growing`, a part may state its own growth."""
    form = f"NAME=COST,RATE[,ERROR[,RATIO{'[,GROWTH]' if growing else ''}]]"
    parts: dict[str, dict[str, str]] = {}
    for text in texts:
        name, _, numbers = text.rpartition("=")
        values = numbers.split(",")
        if not name or not 2 <= len(values) <= 4 + growing:
            raise InputError(
                f"write it as {form}, as in module=0.3,0.24,0.02.",
                kind="bad-option",
                at=f"--part {text}",
            )
        if name in parts:
            raise InputError(
                f'there is a part "{name}" already.', kind="repeated-name", at=f"--part {text}"
            )
        parts[name] = {key: own for key, own in zip(_FIELDS, values, strict=False) if own.strip()}
    return parts


@app.command(epilog="Example: doublings components --part cells=0.6,0.19,0.02 --part frame=0.4,0")
def components(
    part: Annotated[
        list[str],
        Option(
            metavar="NAME=COST,RATE",
            help="A part's cost today and its learning rate, as a fraction; may be repeated. "
            "A third number is the rate's standard error, and a fourth the part's experience "
            "over the product's.",
        ),
    ],
    product: Annotated[str, Option(help="The name of the sum.")] = "product",
    doublings: Annotated[int | None, Option(help="How many to follow; 10 by default.")] = None,
    seed: Seed = None,
    plot: Plot = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Follow a cost that is a sum of parts, each with its own rate."""
    from doublings import api

    rows = api.components(
        parts_in(part), product=product, doublings=doublings, seed=seed, plot=plot
    )
    print_table("components", rows, json=json, csv=csv)
