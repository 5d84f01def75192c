"""The project as users get it, in environments that are never activated."""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

from doublings.bundled import bundled
from support import made_once
from support.guides import follow
from support.studies import RAW, call, git, prices
from support.teams import commit

pytestmark = pytest.mark.installs
ROOT, UV = bundled(""), [sys.executable, "-m", "uv"]


def bare():
    """The variables of a shell with no Python environment on its PATH."""
    tools = (sysconfig.get_path("scripts"), str(Path(sys.executable).parent))
    path = os.pathsep.join(
        part for part in os.environ["PATH"].split(os.pathsep) if part not in tools
    )
    outside = {
        name: value
        for name, value in os.environ.items()
        if name not in ("VIRTUAL_ENV", "MAKEFLAGS", "PYTHONDONTWRITEBYTECODE")
    }
    # Compiling all that is installed takes far longer than compiling what is imported.
    return outside | {"PATH": path, "UV_COMPILE_BYTECODE": "0"}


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
    run(folder, *UV, "pip", "install", "--python", "env", *packages)
    return folder / "env/bin"


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The wheel that is built from a source distribution, whose checkout is then gone."""

    def make(folder):
        clone(folder, "checkout")
        run(folder, *UV, "build", "checkout", "--out-dir", "dist")
        shutil.rmtree(folder / "checkout")

    [file] = made_once(tmp_path_factory, "wheel", make).glob("dist/*.whl")
    return file


@pytest.fixture(scope="session")
def programs(tmp_path_factory, wheel):
    """The programs of an environment that has only the wheel and what it requires."""

    def make(folder):
        environment(folder, wheel, "--constraint", ROOT / "requirements.txt")

    return made_once(tmp_path_factory, "installed", make) / "env/bin"


@pytest.fixture(scope="session")
def installed_starter(tmp_path_factory, programs):
    """The starter study, as the installed wheel builds it."""

    def make(folder):
        run(folder, programs / "doublings", "init", "my study")
        report = run(folder / "my study", programs / "doublings", "run")
        assert Path(report.strip()).stat().st_size > 10**6

    return made_once(tmp_path_factory, "installed-starter", make) / "my study"


def installed_files(folder, *packages):
    """The code, data, requirements and commands that pip installs, without their dependencies."""
    target = Path(tempfile.mkdtemp(dir=folder))
    only = [
        "--no-deps",
        "--refresh-package",
        "doublings",
        "--python",
        sys.executable,
        "--target",
        target,
    ]
    run(folder, *UV, "pip", "install", *only, *packages)
    patterns = ("doublings/**/*", "*.dist-info/METADATA", "*.dist-info/entry_points.txt")
    files = [file for pattern in patterns for file in target.glob(pattern) if file.is_file()]
    return {file.relative_to(target).as_posix(): file.read_bytes() for file in files}


def test_the_readme_runs_as_typed_and_the_wheel_builds_the_same_starter(tmp_path, request):
    clone(tmp_path, "doublings")
    checkout = tmp_path / "doublings"
    # These tests are themselves what `make test` runs.
    follow((checkout / "README.md").read_text().replace("make test\n", ""), checkout, bare())
    assert git(checkout, "status", "--short") == ""
    # Asked for last, so that another process can build it meanwhile.
    starter, fits = request.getfixturevalue("installed_starter"), "results/tables/fits.csv"
    assert (starter / fits).read_bytes() == (checkout / fits).read_bytes()


def test_a_git_url_and_a_studys_environment_file_install_what_the_wheel_does(tmp_path, wheel):
    wanted = installed_files(tmp_path, wheel)
    assert "doublings/_bundled/Snakefile" in wanted
    clone(tmp_path, "checkout")
    assert installed_files(tmp_path, f"git+{(tmp_path / 'checkout').as_uri()}") == wanted
    call(tmp_path, "doublings", "init", "study", "--template", "empty")
    listed = YAML(typ="safe").load(tmp_path / "study/environment.yml")["dependencies"]
    assert installed_files(tmp_path, *listed[-1]["pip"]) == wanted


def test_plain_snakemake_runs_where_only_the_wheel_is_installed(tmp_path, programs):
    run(tmp_path, programs / "doublings", "init", "study", "--template", "empty")
    run(tmp_path / "study", programs / "snakemake", "--cores", "2")
    assert (tmp_path / "study/results/report.html").is_file()


def test_pyam_loads_the_iamc_export(tmp_path, installed_starter, awkward):
    python = environment(tmp_path, "pyam-iamc>=3,<4") / "python"
    load = """
import sys, pyam
for number, file in enumerate(sys.argv[1:]):
    pyam.IamDataFrame(file).data.to_csv(f"{number}.csv")
"""
    files = [study / "results/exports/iamc.csv" for study in (installed_starter, awkward)]
    # Its cache of units holds the paths of the environment that wrote it.
    run(tmp_path, "env", f"XDG_CACHE_HOME={tmp_path / 'cache'}", python, "-c", load, *files)
    for number, file in enumerate(files):
        written = pd.read_csv(file).iloc[:, 5:].stack().dropna()
        assert sorted(pd.read_csv(tmp_path / f"{number}.csv")["value"]) == pytest.approx(
            sorted(written)
        )


def test_a_release_goes_through_s3_to_a_new_clone_and_is_traced(
    tmp_path, since_v1, wheel, monkeypatch
):
    programs = environment(tmp_path, f"{wheel}[s3]", "moto[s3]", "flask", "flask-cors")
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
