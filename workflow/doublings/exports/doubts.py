"""How `left-out.txt` keeps doubts about the exports, for commands to repeat."""

from pathlib import Path

from doublings.messages import Message

PYPSA_WARNING_PREFIX, PYPSA_NOTE_PREFIX = (
    f"A {kind} on custom_costs.csv: " for kind in ("warning", "note")
)
"""The start of a line on `custom_costs.csv`: a warning once the config names costs for PyPSA."""
MONEY_WARNING_PREFIX = "A warning on the exports' money: "


def export_warnings(exports: Path) -> list[Message]:
    """Read the warnings back from `left-out.txt` in a folder of exports."""
    lines = (exports / "left-out.txt").read_text(encoding="utf-8").splitlines()
    kinds = {PYPSA_WARNING_PREFIX: "pypsa-doubt", MONEY_WARNING_PREFIX: "export-money-doubt"}
    return [
        Message(line.removeprefix(start), kind)
        for line in lines
        for start, kind in kinds.items()
        if line.startswith(start)
    ]
