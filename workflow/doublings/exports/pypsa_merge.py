"""A study's rows merged into PyPSA-Eur's own `custom_costs.csv`."""

import codecs
import csv
import io
from dataclasses import dataclass

from doublings.errors import InputError
from doublings.exports.pypsa import HEADER, SOURCE
from doublings.messages import Message

_KEYS = HEADER[:3]
_CLASH = "pypsa-row-exists"
"""The kind of obstacle at which both rows cannot stand in one file."""


@dataclass(frozen=True)
class MergedCosts:
    """A merged file's bytes, with the counts of the model's rows kept and the study's added."""

    content: bytes
    kept: int
    added: int
    warnings: list[Message]


def _records(text: str) -> list[tuple[list[str], str]]:
    """Give each row's cells, and its text as it stands in the file."""
    lines = io.StringIO(text, newline="").readlines()
    reader, found, start = csv.reader(lines, strict=True), [], 0
    for cells in reader:
        found.append((cells, "".join(lines[start : reader.line_num])))
        start = reader.line_num
    return found


def _obstacle(row: dict[str, str], theirs: list[dict[str, str]]) -> Message | None:
    """Say why one of the model's rows defeats ours, if any does."""
    for other in theirs:
        if other["planning_horizon"] not in ("all", row["planning_horizon"]):
            continue
        named = f'its own {other["parameter"]} for "{other["technology"]}"'
        named += "" if other["planning_horizon"] == "all" else f" in {row['planning_horizon']}"
        if all(other[key] == row[key] for key in _KEYS[1:]):
            text = f"The file has {named}, which is kept. Remove that row to use the forecast."
            return Message(text, kind=_CLASH)
        decides = {row["parameter"]} if other["technology"] == "all" else set()
        decides |= {"capital_cost"} if row["parameter"] == "investment" else set()
        if other["technology"] in ("all", row["technology"]) and other["parameter"] in decides:
            text = f'The file has {named}, which overrides that of "{row["technology"]}".'
            return Message(text, kind="pypsa-row-overridden")
    return None


def merge_custom_costs(theirs: bytes, file: str, ours: str) -> MergedCosts:
    """Merge the study's CSV text `ours` into the model's bytes `theirs`. `file` is for messages.

    The model's rows stay to the byte, but for those that an earlier merge of this study added. The
    model stops at two rows for one cost and horizon, so ours gives way.
    """
    try:
        records = _records(theirs.decode("utf-8-sig"))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(
            f"it is not CSV in UTF-8, as the model needs: {error}.", kind="not-utf8-csv", at=file
        ) from None
    header = records[0][0] if records else []
    if lacking := [name for name in HEADER[:6] if name not in header]:
        raise InputError(
            f"it lacks the columns {', '.join(lacking)} of the model's file.",
            kind="no-column",
            at=file,
        )
    new = list(csv.DictReader(io.StringIO(ours)))
    sources = {row["source"] for row in new}
    rows = [
        (dict.fromkeys(header, "") | dict(zip(header, c, strict=False)), t) for c, t in records[1:]
    ]
    pairs = {(row["technology"], row["parameter"]) for row in new}
    kept = [
        (row, text)
        for row, text in rows
        if row["source"] not in sources
        and not (
            row["source"].startswith(SOURCE) and (row["technology"], row["parameter"]) in pairs
        )
    ]
    end = "\r\n" if records[0][1].endswith("\r\n") else "\n"
    text = io.StringIO(newline="")
    before = records[0][1] + "".join(line for _, line in kept)
    text.write(before if before.endswith(("\n", "\r")) else before + end)
    writer = csv.DictWriter(text, header, extrasaction="ignore", lineterminator=end)
    added, warnings, model_rows = 0, [], [row for row, _ in kept if any(row.values())]
    for row in new:
        if obstacle := _obstacle(row, model_rows):
            warnings.append(obstacle)
        if not obstacle or obstacle.kind != _CLASH:
            writer.writerow(row)
            added += 1
    mark = codecs.BOM_UTF8 if theirs.startswith(codecs.BOM_UTF8) else b""
    return MergedCosts(
        mark + text.getvalue().encode(), len(model_rows), added, list(dict.fromkeys(warnings))
    )
