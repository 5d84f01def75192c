"""The stage of any declared analysis."""

import importlib
from pathlib import Path

from doublings.analyses.series import split_series
from doublings.stages.parcels import read_frames, write_frames
from doublings.stages.plan import Plan
from doublings.tables.catalogue import ANALYSES, STUDY_TABLES
from doublings.tables.schemas import checked


def run(stage: str, plan: Plan) -> None:
    series = split_series(read_frames([plan.outputs["validate"]]))
    made = importlib.import_module(ANALYSES[stage].module).analyse(series, plan.settings)
    tables = {
        name: checked(STUDY_TABLES[name], data)
        for name, data in made.items()
        if name in STUDY_TABLES
    }
    write_frames(Path(plan.outputs[stage]), tables)
