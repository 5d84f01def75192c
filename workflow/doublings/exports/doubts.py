"""How `left-out.txt` keeps doubts about the exports, for commands to repeat."""

from pathlib import Path

from doublings.messages import Message

WARNING, NOTE = (f"A {kind} on custom_costs.csv: " for kind in ("warning", "note"))
"""The start of a line on `custom_costs.csv`: a warning once the config names costs for PyPSA."""
ON_MONEY = "A warning on the exports' money: "


def warnings_in(exports: Path) -> list[Message]:
    """Read the warnings back from `left-out.txt` in a folder of exports."""
    lines = (exports / "left-out.txt").read_text(encoding="utf-8").splitlines()
    kinds = {WARNING: "pypsa-doubt", ON_MONEY: "export-money-doubt"}
    return [
        Message(line.removeprefix(start), kind)
        for line in lines
        for start, kind in kinds.items()
        if line.startswith(start)
    ]
