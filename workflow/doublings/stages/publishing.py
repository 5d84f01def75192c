"""The last stage, and the only one that touches `results/`: a failed run leaves them alone."""

import shutil
import zipfile
from pathlib import Path

from doublings.files import copy_file, file_hash, files_under, write_atomically
from doublings.provenance.manifest import MANIFEST, read_manifest, sealed
from doublings.stages.plan import BUILD, Plan
from doublings.study.tools import WORK
from doublings.tables.catalogue import PACKAGED, stored_as

_OWN_FOLDERS = ("tables", "provenance", "figures", "exports")


def _assemble(plan: Plan, staging: Path) -> None:
    """A file that several shards hold is their parts, one after another."""
    shutil.rmtree(staging, ignore_errors=True)
    for parcel in plan.inputs("publish"):
        with zipfile.ZipFile(plan.root / parcel) as archive:
            for name in archive.namelist():
                if name == "report.html" or name.partition("/")[0] in _OWN_FOLDERS:
                    (staging / name).parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(name) as part, (staging / name).open("ab") as whole:
                        shutil.copyfileobj(part, whole)
    # A data package may not point outside its folder.
    for name in map(stored_as, PACKAGED):
        copy_file(staging / name, staging / "exports" / name)


def run(plan: Plan) -> None:
    """All is written aside first, so a full disk leaves the last results whole."""
    results, staging = plan.root / "results", plan.root / WORK / "publishing"
    _assemble(plan, staging)
    hashes = {name: file_hash(path) for name, path in files_under(staging).items()}
    write_atomically(staging / MANIFEST, sealed(plan.record | {"outputs": hashes}))
    outdated = read_manifest(results).get("outputs", {}).keys() - hashes.keys()
    for folder in _OWN_FOLDERS:
        for name, path in files_under(results / folder).items():
            if f"{folder}/{name}" in outdated:
                path.unlink()
    for name in (*hashes, MANIFEST):
        if not (results / name).is_file() or file_hash(results / name) != hashes.get(name):
            (results / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(staging / name, results / name)
    shutil.rmtree(staging)
    needed = {path for stage in plan.stages for path in plan.outputs(stage)}
    for name, path in files_under(plan.root / BUILD).items():
        if f"{BUILD}/{name}" not in needed:
            path.unlink()
