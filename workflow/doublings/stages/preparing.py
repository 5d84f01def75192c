"""The stages from raw files to validated series."""

from pathlib import Path

from doublings.prepare.experience import build_experience
from doublings.prepare.ingest import ingest, study_inputs
from doublings.prepare.money import normalise
from doublings.prepare.validation import validate
from doublings.stages.parcels import read_frames, write_frames
from doublings.stages.plan import Plan


def run(stage: str, plan: Plan) -> None:
    if stage == "ingest":
        inputs = study_inputs(plan.root, plan.sources)
        made = ingest(inputs, need_money=True, joins=plan.sources.series, units=plan.settings.units)
    elif stage == "normalise_money":
        made = normalise(read_frames([plan.outputs["ingest"]]), plan.settings.money)
    elif stage == "build_experience":
        made = build_experience(read_frames([plan.outputs["normalise_money"]]))
    else:
        made = validate(read_frames([plan.outputs["build_experience"]]))
    write_frames(Path(plan.outputs[stage]), made)
