"""What counts as the code behind a result."""

import ast
import re
import shutil
import subprocess
import sys
from importlib.metadata import packages_distributions

import pytest

from doublings.bundled import PACKAGE, bundled
from doublings.provenance.code_hash import code_hash, library_versions


@pytest.mark.slow
@pytest.mark.parametrize("name", ["data/starter/price_indices.csv", "workflow/rules/analyse.smk"])
def test_the_shipped_indices_and_the_rule_files_count_as_code(tmp_path, name):
    for folder in ("workflow", "data/starter"):
        shutil.copytree(bundled(folder), tmp_path / folder)
    command = [
        sys.executable,
        "-c",
        "from doublings.provenance.code_hash import code_hash; print(code_hash())",
    ]

    def hashed():
        return subprocess.check_output(command, cwd=tmp_path / "workflow", text=True).strip()

    assert hashed() == code_hash()
    (tmp_path / name).write_text((tmp_path / name).read_text() + "\n")
    assert hashed() != code_hash()


@pytest.mark.slow
def test_a_file_in_a_bare_folder_counts_as_code_of_the_package_around_it(tmp_path):
    for folder in ("workflow", "data/starter"):
        shutil.copytree(bundled(folder), tmp_path / folder)
    program = (
        "from doublings.provenance.code_hash import code_hash;"
        "print(code_hash('doublings.exports.iamc'), code_hash('doublings.curves.fits'))"
    )

    def hashed():
        command = [sys.executable, "-c", program]
        return subprocess.check_output(command, cwd=tmp_path / "workflow", text=True).split()

    exports, curves = hashed()
    template = tmp_path / "workflow/doublings/exports/templates/sheet.txt"
    template.parent.mkdir()
    template.write_text("new")
    exports_after, curves_after = hashed()
    assert exports_after != exports
    assert curves_after == curves


@pytest.mark.slow
def test_the_version_of_every_library_that_can_change_a_result_is_hashed():
    imported = set()
    for file in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    # These schedule, lock and talk to the user, and compute nothing.
    harmless = {"doublings", "snakemake", "filelock", "typer", "rich", "dvc"}
    owners = packages_distributions()
    unhashed = [
        name
        for name in imported - sys.stdlib_module_names - harmless
        if not {re.sub("[_.]", "-", owner.lower()) for owner in owners[name]}
        & set(library_versions())
    ]
    assert "pint" in imported
    assert unhashed == []


@pytest.mark.slow
def test_an_edit_during_a_job_is_seen_even_with_the_old_size_and_time_stamp(tmp_path):
    shutil.copytree(bundled("workflow"), tmp_path / "workflow")
    program = """
import os, pathlib
from doublings.provenance import code_hash
code_hash._COARSEST_CLOCK_NS = 0
code_hash.code_hash()
file = pathlib.Path("doublings/lines.py")
before = file.stat()
file.touch()
print(code_hash.code_changed())
file.write_text(file.read_text().replace("+ 1", "+ 2"))
os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
print(code_hash.code_changed())
"""
    command = [sys.executable, "-c", program]
    printed = subprocess.check_output(command, cwd=tmp_path / "workflow", text=True)
    assert printed.split() == ["False", "True"]
