"""The last stage, and the only one that touches `results/`: a failed run leaves them alone."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from doublings.files import copy_file, file_hash, files_under, write_atomically
from doublings.provenance.manifest import MANIFEST, read_manifest, seal_manifest
from doublings.stages.engine.job_spec import BUILD, SPECS
from doublings.stages.engine.jobs import Job
from doublings.study.git_and_dvc import WORK_FOLDER
from doublings.tables.catalogue import PACKAGED_TABLES, results_path

_OWN_FOLDERS = ("tables", "provenance", "figures", "exports")


def _parts(job: Job) -> Iterator[tuple[str, Path]]:
    """Give each input file, with its name under `results/`."""
    for prefix, folders in (("", job.paths("csv")), ("figures/", job.paths("figures"))):
        for folder in folders:
            for name, path in files_under(folder).items():
                # Each folder has a listing, and a time stamp of Snakemake's.
                if not path.name.startswith("."):
                    yield prefix + name, path
    yield "report.html", job.paths("report.html")[0]
    yield from ((f"exports/{path.name}", path) for path in job.from_stage("export"))


def _assemble(job: Job, staging: Path) -> None:
    """Put the results together in `staging`. The parts of a file follow one another."""
    shutil.rmtree(staging, ignore_errors=True)
    for name, path in _parts(job):
        (staging / name).parent.mkdir(parents=True, exist_ok=True)
        with path.open("rb") as part, (staging / name).open("ab") as whole:
            shutil.copyfileobj(part, whole)
    # A data package may not point outside its folder.
    for name in map(results_path, PACKAGED_TABLES):
        copy_file(staging / name, staging / "exports" / name)


def _drop_other_builds(job: Job, needed: set[str]) -> None:
    """Remove the specs and folders that do not start with a `needed` stage and hash."""
    for path in (*(job.root / BUILD).iterdir(), *(job.root / SPECS).iterdir()):
        if "-".join(path.stem.split("-")[:2]) in needed:
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


def publish(job: Job) -> None:
    """Replace the results. All is written aside first, so a full disk leaves the old ones whole."""
    results, staging = job.root / "results", job.root / WORK_FOLDER / "publishing"
    _assemble(job, staging)
    hashes = {name: file_hash(path) for name, path in files_under(staging).items()}
    build = job.given["build"] | {"publish": job.inputs[0].stem.partition("-")[2]}
    manifest = seal_manifest(job.given["record"] | {"build": build, "outputs": hashes})
    write_atomically(staging / MANIFEST, manifest)
    job.check_unchanged()
    outdated = read_manifest(results).get("outputs", {}).keys() - hashes.keys()
    for folder in _OWN_FOLDERS:
        for name, path in files_under(results / folder).items():
            if f"{folder}/{name}" in outdated:
                path.unlink()
                job.log_lines.append(f"Removed {path}")
    for name in (*hashes, MANIFEST):
        if not (results / name).is_file() or file_hash(results / name) != hashes.get(name):
            (results / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(staging / name, results / name)
            job.log_lines.append(f"Published {results / name}")
    shutil.rmtree(staging)
    job.write({MANIFEST: manifest})
    _drop_other_builds(job, {f"{name}-{key}" for name, key in build.items()})
