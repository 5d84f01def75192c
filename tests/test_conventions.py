"""What keeps the code easy to find one's way in."""

import ast
from collections import Counter
from functools import cache

from doublings import errors
from doublings.bundled import PACKAGE
from support import TESTS

NOT_PACKAGES = {"cases", "docs", "installed", "released", "slurm", "support"}
"""The folders under tests/ that mirror no folder of the package."""
FAULTS = {
    name
    for name, value in vars(errors).items()
    if isinstance(value, type) and issubclass(value, errors.DoublingsError | errors.NotApplicable)
} - {"NoCurrency"}


@cache
def modules():
    return {
        file.relative_to(PACKAGE): ast.parse(file.read_text()) for file in PACKAGE.rglob("*.py")
    }


def faults_without_a_kind(tree):
    return [
        node.lineno
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in FAULTS
        if node.args and isinstance(node.args[-1], ast.Constant | ast.JoinedStr)
        if not any(keyword.arg == "kind" for keyword in node.keywords)
    ]


def test_every_fault_that_is_written_out_has_a_kind():
    sample = 'InputError(f"{a}: b")\nInputError("c", kind="d")\nNotApplicable("e")\nInputError(f)'
    assert faults_without_a_kind(ast.parse(sample)) == [1, 3]
    found = {str(file): faults_without_a_kind(tree) for file, tree in modules().items()}
    assert {file: lines for file, lines in found.items() if lines} == {}


def test_one_name_means_one_class():
    names = Counter(
        node.name
        for tree in modules().values()
        for node in tree.body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_tests_mirror_the_package():
    packages = {file.parent for file in modules()}
    folders = {file.relative_to(TESTS).parent for file in TESTS.rglob("test_*.py")}
    strays = {folder for folder in folders - packages if folder.parts[0] not in NOT_PACKAGES}
    assert sorted(map(str, strays)) == []
    untested = {package for package in packages if not any(TESTS.glob(f"{package}/**/test_*.py"))}
    assert sorted(map(str, untested)) == []
