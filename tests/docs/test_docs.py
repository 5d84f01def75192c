"""The manual agrees with the code, and the repository's own files are valid."""

import ast
import inspect
import os
import re
import runpy
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest
from typer.main import get_command

from doublings import __version__, api
from doublings.bundled import bundled
from doublings.cli.main import app
from support.studies import call

ROOT = bundled("")


def test_the_reference_pages_are_what_the_code_gives(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs/reference")
    pages = runpy.run_path(str(ROOT / "docs/reference/generate.py"))["pages"]()
    for name, text in pages.items():
        assert (ROOT / "docs/reference" / name).read_text() == text, "run `make docs`"


def test_the_reference_gives_a_definition_with_its_signature_and_its_arguments(tmp_path):
    docstrings = runpy.run_path(str(ROOT / "docs/reference/docstrings.py"))
    (tmp_path / "module.py").write_text(
        'def grow(start, /, *, rate: Annotated[float, "hidden"] = 0.1) -> float:\n'
        '    """Grow it.\n\n    Args:\n        start: An amount,\n            in MW.\n'
        '        rate: A fraction.\n\n    Returns:\n        The amount.\n    """\n'
        "def _private(): ...\n"
    )
    [(name, definition)] = docstrings["definitions"](
        docstrings["parse"](tmp_path / "module.py")
    ).items()
    assert list(docstrings["described"](name, *definition, 2)) == [
        "## `grow`\n",
        "```text\ngrow(start, /, *, rate: float = 0.1) -> float\n```\n",
        "Grow it.\n\n**Arguments:**\n\n- `start`: An amount, in MW.\n- `rate`: A fraction.\n\n"
        "**Returns:** The amount.\n",
    ]


def test_every_link_in_the_docs_leads_to_a_file():
    for page in (*ROOT.glob("*.md"), ROOT / "config/README.md", *ROOT.glob("docs/**/*.md")):
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name}: {link}"


def test_the_api_and_the_formulas_say_what_they_take():
    for name in api.__all__:
        function = getattr(api, name)
        taken = inspect.signature(function).parameters.keys() - {"options"}
        assert set(re.findall(r"(?m)^    (\w+): ", inspect.getdoc(function))) == taken, name
    options = api.inputs.InputOptions
    assert re.findall(r"(?m)^    (\w+): ", inspect.getdoc(options)) == list(options.__annotations__)
    for file in ROOT.glob("workflow/doublings/curves/*.py"):
        for node in ast.parse(file.read_text()).body:
            if not getattr(node, "name", "_").startswith("_"):
                assert ast.get_docstring(node), f"{file.name}: {node.name}"


@pytest.mark.slow
def test_each_warning_that_the_docs_explain_is_one_that_the_code_gives():
    package = ROOT / "workflow/doublings"
    texts = [file.read_text() for file in package.rglob("*.jinja")]
    for file in package.rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text()))
        texts += [node.value for node in nodes if isinstance(getattr(node, "value", 0), str)]
    quoted = re.findall(r'(?m)^\| "(.*?)" \|', (ROOT / "docs/warnings.md").read_text())
    assert len(quoted) > 20
    source = "\n".join(texts)
    assert [words for words in quoted if words not in source] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("schema", "file"),
    [("citation-file-format", "CITATION.cff"), ("github-workflows", ".github/workflows/ci.yml")],
)
def test_the_repositorys_own_files_meet_their_schemas(schema, file):
    assert "ok" in call(ROOT, "check_jsonschema", "--builtin-schema", f"vendor.{schema}", file)


def test_the_citation_has_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.slow
def test_the_hooks_are_valid(tmp_path):
    call(
        ROOT,
        "pre_commit",
        "validate-config",
        ".pre-commit-config.yaml",
        PRE_COMMIT_HOME=str(tmp_path),
    )


@pytest.mark.slow
def test_the_picture_of_the_rules_has_snakemakes_rules_and_their_order(built, tmp_path):
    def reach(edges):
        while more := {(a, d) for a, b in edges for c, d in edges if b == c} - edges:
            edges |= more
        return edges

    graph = call(
        shutil.copytree(built, tmp_path / "study"), "snakemake", "published", "--rulegraph"
    )
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    wanted = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    picture = (ROOT / "docs/rules.svg").read_text()
    names = dict(re.findall(r"(?s)<title>(\d+)</title>.*?>(\w+)</text>", picture))
    drawn = {(names[a], names[b]) for a, b in re.findall(r"<title>(\d+)&#45;&gt;(\d+)", picture)}
    assert ("ingest", "normalise_money") in wanted
    assert reach(drawn) == reach(wanted), "run `make figures`"


@pytest.mark.parametrize("name", get_command(app).commands)
def test_each_commands_help_has_an_example_and_no_colour(cli, name):
    text = cli(name, "--help").out
    assert f"Example: doublings {name}" in text
    assert "\x1b" not in text


@pytest.mark.slow
def test_the_shell_completes_a_command():
    asked = {
        "_DOUBLINGS_COMPLETE": "complete_bash",
        "COMP_WORDS": "doublings ref",
        "COMP_CWORD": "1",
    }
    program = Path(sysconfig.get_path("scripts"), "doublings")
    assert subprocess.check_output([program], env=os.environ | asked, text=True).split() == [
        "refresh"
    ]
