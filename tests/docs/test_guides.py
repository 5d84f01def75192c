"""Each guide's commands, as typed, with the output that it shows."""

import os
import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from doublings.bundled import bundled
from support.guides import follow

pytestmark = pytest.mark.slow
DOCS = bundled("") / "docs"
GUIDES = ["yearly", "audit", "rebuild", "modelling", "drivers", "lots", "input"]
GUIDES += ["which-fit", "reading-forecasts", "different-rates"]


@pytest.mark.parametrize("page", GUIDES)
def test_a_guide_runs_as_typed_and_prints_what_it_shows(page, tmp_path):
    for file in DOCS.glob("*.csv"):
        shutil.copy(file, tmp_path)
    shutil.copytree(bundled("data/starter"), tmp_path / "data/starter")
    tools = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    follow((DOCS / f"{page}.md").read_text(), tmp_path, os.environ | {"PATH": tools})


def test_no_page_shows_output_that_no_test_checks():
    showing = {page.stem for page in DOCS.glob("*.md") if "```console" in page.read_text()}
    assert showing == {*GUIDES, "tutorial"}


def test_the_notebook_runs_and_draws():
    notebook = nbformat.read(DOCS / "example.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": DOCS}}).execute()
    outputs = [own.get("data", {}) for cell in notebook.cells for own in cell.get("outputs", ())]
    assert sum("image/png" in own for own in outputs) == 2
    assert "51.2" in outputs[-1]["text/plain"]
