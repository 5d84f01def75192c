"""The stage that writes the report and the tables' text."""

from pathlib import Path

from doublings.report.page import render
from doublings.stages.parcels import read_frames, read_parcel, write_parcel
from doublings.stages.plan import Plan
from doublings.tables.catalogue import STUDY_TABLES, TABLES
from doublings.tables.frames import frame, to_csv


def run(stage: str, plan: Plan) -> None:
    tables = {name: frame(TABLES[name], data) for name, data in read_frames(plan.tables).items()}
    figures = read_parcel(Path(plan.outputs["figures"]))
    files = {f"figures/{name}": content for name, content in figures.items()}
    for name, data in tables.items():
        folder = "tables" if name in STUDY_TABLES else "provenance"
        files[f"{folder}/{name}.csv"] = to_csv(TABLES[name], data).encode()
    files["report.html"] = render(
        tables, figures, plan.settings, plan.sources, plan.edited
    ).encode()
    write_parcel(Path(plan.outputs[stage]), files)
