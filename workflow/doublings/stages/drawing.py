"""The stage that draws the figures."""

from pathlib import Path

from doublings.report.figures import draw_all
from doublings.stages.parcels import read_frames, write_parcel
from doublings.stages.plan import Plan


def run(stage: str, plan: Plan) -> None:
    write_parcel(Path(plan.outputs[stage]), draw_all(read_frames(plan.tables)))
