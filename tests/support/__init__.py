"""What several test files share."""

import os
import shutil
from pathlib import Path

from filelock import FileLock

TESTS = Path(__file__).parents[1]
CASES = TESTS / "cases"
RELEASED = TESTS / "released"


def made_once(tmp_path_factory, name, make):
    """A folder that `make` fills once, however many processes the tests run in."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(f"{folder}.lock"):
        if not (folder / "made").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            (folder / "made").touch()
    return folder
