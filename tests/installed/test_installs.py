"""The project as users get it, in environments that are never activated."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

from doublings.bundled import bundled
from support.guides import follow
from support.studies import RAW, call, git, prices
from support.teams import commit

pytestmark = pytest.mark.installs
ROOT, UV = bundled(""), [sys.executable, "-m", "uv"]


def bare():
    """The variables of a shell with no Python environment on its PATH."""
    own = str(Path(sys.executable).parent)
    path = os.pathsep.join(part for part in os.environ["PATH"].split(os.pathsep) if part != own)
    outside = {
        name: value
        for name, value in os.environ.items()
        if name not in ("VIRTUAL_ENV", "MAKEFLAGS")
    }
    return outside | {"PATH": path}


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, env=bare(), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def clone(folder, name):
    """Of the files as they are now, committed or not."""
    git(folder, "init", "origin")
    git(folder / "origin", "--work-tree", ROOT, "add", "--all")
    git(folder / "origin", "commit", "-m", "Now")
    git(folder, "clone", "origin", name)


def environment(folder, *packages):
    run(folder, *UV, "venv", "--python", sys.executable, "env")
    run(folder, *UV, "pip", "install", "--compile-bytecode", "--python", "env", *packages)
    return folder / "env/bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_builds_the_starter(tmp_path, starter, source):
    clone(tmp_path, "checkout")
    package = f"git+{(tmp_path / 'checkout').as_uri()}"
    if source == "wheel":
        run(tmp_path, *UV, "build", "checkout", "--out-dir", "dist")
        [package] = tmp_path.glob("dist/*.whl")
    program = (
        environment(tmp_path, package, "--constraint", ROOT / "requirements.txt") / "doublings"
    )
    (tmp_path / "checkout").rename(tmp_path / "gone")
    run(tmp_path, program, "init", "my study")
    assert Path(run(tmp_path / "my study", program, "run").strip()).stat().st_size > 10**6
    fits = "results/tables/fits.csv"
    assert (tmp_path / "my study" / fits).read_bytes() == (starter / fits).read_bytes()


def test_plain_snakemake_runs_in_what_a_studys_environment_file_installs(tmp_path):
    call(tmp_path, "doublings", "init", "study", "--template", "empty")
    listed = YAML(typ="safe").load(tmp_path / "study/environment.yml")["dependencies"]
    programs = environment(tmp_path, *listed[-1]["pip"], "--constraint", ROOT / "requirements.txt")
    run(tmp_path / "study", programs / "snakemake", "--cores", "2")
    assert (tmp_path / "study/results/report.html").is_file()


def test_the_commands_of_the_readme_and_the_tutorial_run_as_typed(tmp_path):
    clone(tmp_path, "doublings")
    for page in ("README.md", "docs/tutorial.md"):
        text = (tmp_path / "doublings" / page).read_text()
        # These tests are themselves what `make test` runs.
        follow(text.replace("make test\n", ""), tmp_path / "doublings", bare())
    assert git(tmp_path / "doublings", "status", "--short") == ""
    assert '"currency": "EUR"' in (tmp_path / "heat-pumps/results/manifest.json").read_text()


def test_pyam_loads_the_iamc_export(tmp_path, starter, awkward):
    python = environment(tmp_path, "pyam-iamc>=3,<4") / "python"
    load = "import sys, pyam; pyam.IamDataFrame(sys.argv[1]).data.to_csv('loaded.csv')"
    for study in (starter, awkward):
        file = study / "results/exports/iamc.csv"
        # Its cache of units holds the paths of the environment that wrote it.
        run(tmp_path, "env", f"XDG_CACHE_HOME={tmp_path / 'cache'}", python, "-c", load, file)
        written = pd.read_csv(file).iloc[:, 5:].stack().dropna()
        assert sorted(pd.read_csv(tmp_path / "loaded.csv")["value"]) == pytest.approx(
            sorted(written)
        )


def test_a_release_goes_through_s3_to_a_new_clone_and_is_traced(tmp_path, since_v1, monkeypatch):
    clone(tmp_path, "checkout")
    programs = environment(tmp_path, "./checkout[s3]", "moto[s3]", "flask", "flask-cors")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in {
        "AWS_ACCESS_KEY_ID": "testing",
        "AWS_SECRET_ACCESS_KEY": "testing",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "no_proxy": "127.0.0.1",
    }.items():
        monkeypatch.setenv(name, value)
    dvc, doublings, endpoint = programs / "dvc", programs / "doublings", f"http://127.0.0.1:{port}"
    command = [programs / "moto_server", "--host", "127.0.0.1", "--port", str(port)]
    with (
        (tmp_path / "moto.log").open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as server,
    ):
        try:
            while "Running on" not in (tmp_path / "moto.log").read_text():
                assert server.poll() is None, (tmp_path / "moto.log").read_text()
                time.sleep(0.1)
            bucket = f"import boto3; boto3.client('s3', endpoint_url='{endpoint}')"
            run(tmp_path, programs / "python", "-c", f"{bucket}.create_bucket(Bucket='studies')")
            (tmp_path / "own.csv").write_text(prices(0.7))
            run(since_v1, doublings, "add", "../own.csv", "--id", "own")
            run(since_v1, dvc, "remote", "add", "--default", "store", "s3://studies/one")
            run(since_v1, dvc, "remote", "modify", "store", "endpointurl", endpoint)
            run(since_v1, dvc, "push")
            commit(since_v1)
            git(tmp_path, "clone", since_v1, "new")
            number = "series/short/2001/cost"
            found = run(tmp_path / "new", doublings, "trace", number, "--at", "v1", "--json")
            run(tmp_path / "new", doublings, "restore", "own", "--vintage", "1")
        finally:
            server.terminate()
    assert (json.loads(found)["value"], json.loads(found)["inputs"][0]["rows"]) == (4, [11])
    assert (tmp_path / "new" / RAW).read_text() == prices(0.8)
