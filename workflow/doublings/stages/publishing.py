"""The last stage, and the only one that touches `results/`: a failed run leaves them alone."""

from pathlib import Path

from doublings.files import file_hash, files_under, write_atomically
from doublings.provenance.manifest import MANIFEST, read_manifest, sealed
from doublings.stages.parcels import read_parcel
from doublings.stages.plan import BUILD, Plan


def run(stage: str, plan: Plan) -> None:
    results = plan.root / "results"
    files = read_parcel(Path(plan.outputs["report"]))
    outdated = read_manifest(results).get("outputs", {}).keys() - files.keys()
    for name, path in files_under(results).items():
        if name in outdated:
            path.unlink()
    for name, content in files.items():
        if not (results / name).is_file() or (results / name).read_bytes() != content:
            write_atomically(results / name, content)
    manifest = plan.record | {
        "outputs": {name: file_hash(results / name) for name in sorted(files)}
    }
    write_atomically(results / MANIFEST, sealed(manifest))
    for name, path in files_under(plan.root / BUILD).items():
        if f"{BUILD}/{name}" not in plan.outputs.values():
            path.unlink()
