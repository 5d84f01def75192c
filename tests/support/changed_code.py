"""A copy of the package whose results differ, as those of a later version might."""

import shutil

from doublings.bundled import PACKAGE, bundled


def with_higher_learning_rates(folder):
    """Make a checkout whose learning rates are 0.1 higher, and give its folder for `PYTHONPATH`.

    One of its warnings is reworded too.
    """
    copy = shutil.copytree(PACKAGE.parent, folder / "checkout/workflow")
    for name in ("Snakefile", "environment.yml"):
        shutil.copy(bundled(name), copy.parent)
    module = copy / "doublings/analyses/fits/learning_rates.py"
    text = module.read_text()
    assert "1 - ratio" in text
    module.write_text(text.replace("two orders", "2 orders").replace("1 - ratio", "1.1 - ratio"))
    return copy
