"""What PyPSA-Eur does with a row's names, by its `process_cost_data.py` and technology-data."""

import csv
import difflib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from doublings.messages import Message
from doublings.settings.outputs import PypsaName

EURO_YEAR = 2025
"""The price year of technology-data's costs, since its version 0.14."""
_PER = {"kW": "power", "kWh": "energy"}
_TAKEN_FROM = {
    "solar": "solar-utility",
    "waste": "waste CHP",
    "solar-hsat": "solar-utility single-axis tracking",
    "battery": "battery storage",
    "H2": "hydrogen storage underground",
}
"""The technologies whose capital cost the model works out from another's."""


@cache
def _known_technologies() -> dict[str, str]:
    """Give each technology, and whether its investment is per `power`, `energy` or `other`."""
    text = files("doublings.exports").joinpath("technology-data.csv").read_text(encoding="utf-8")
    return {row["technology"]: row["per"] for row in csv.DictReader(text.splitlines())}


def doubts_about_name(name: PypsaName, per: str) -> Iterator[Message]:
    """Say why a row with these names, and a cost `per` kW or kWh, may not do what is meant."""
    technology, known = name.technology, _known_technologies()
    if technology in _TAKEN_FROM and name.parameter == "investment":
        yield Message(
            f'PyPSA-Eur overwrites the cost of "{technology}". '
            f'Name "{_TAKEN_FROM[technology]}" in its place.',
            kind="pypsa-overwrites",
        )
    elif technology in ("OCGT", "CCGT") and name.parameter == "fuel":
        yield Message(
            f'PyPSA-Eur overwrites the fuel of "{technology}". Name "gas" in its place.',
            kind="pypsa-overwrites",
        )
    elif technology not in known and technology not in _TAKEN_FROM:
        near = "".join(
            f' Did you mean "{x}"?' for x in difflib.get_close_matches(technology, known, 1)
        )
        yield Message(
            f'"{technology}" is not among the technologies that doublings knows PyPSA-Eur to '
            f"have, and a name that the model lacks changes nothing.{near}",
            kind="unknown-pypsa-technology",
        )
    elif name.parameter == "investment" and known[technology] not in ("", _PER[per]):
        yield Message(
            f'PyPSA-Eur\'s investment for "{technology}" is not per {per}, '
            "and it does not check units.",
            kind="pypsa-investment-unit",
        )
    if name.parameter not in ("investment", "fuel", "VOM", "marginal_cost", "capital_cost"):
        yield Message(
            f'"{name.parameter}" is no parameter that PyPSA-Eur takes money for. Those are '
            "investment, fuel, VOM, marginal_cost and capital_cost.",
            kind="unknown-pypsa-parameter",
        )
    elif name.parameter in ("fuel", "VOM", "marginal_cost") and per != "kWh":
        yield Message(
            f"PyPSA-Eur takes {name.parameter} per unit of energy, and this cost is per {per}.",
            kind="pypsa-energy-unit",
        )
