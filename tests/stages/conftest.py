import shutil
from pathlib import Path

import pytest

from studies import call, prices


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    (folder / "own.csv").write_text(prices(0.8))
    call(folder, "doublings", "init", "study", "--template", "empty")
    call(
        folder / "study",
        "doublings",
        "add",
        "../own.csv",
        "--currency",
        "USD",
        "--price-year",
        2025,
    )
    call(folder / "study", "doublings", "run")
    return folder / "study"


@pytest.fixture
def study(built, tmp_path):
    return Path(shutil.copytree(built, tmp_path / "mon étude"))
