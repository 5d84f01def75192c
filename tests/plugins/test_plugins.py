"""The plugin of the docs, and plugins that go wrong."""

import hashlib
import json
import re
import zipfile

import pytest
from ruamel.yaml import YAML

from doublings import api
from doublings.bundled import bundled
from doublings.curves.methods import METHODS
from doublings.plugins.describing import describe_plugin
from doublings.plugins.loading import unload
from support.messages import expect
from support.studies import configure, git, results, table

PAGE = bundled("docs/extending.md").read_text()
PLUGIN = re.search(r"(?s)```python\n(import numpy.*?)```", PAGE)[1]
FILE = "plugins/mine.py"
# Experience doubles and cost falls by a quarter each year, but for the odd cost of 2003.
COSTS = [64 * 0.75**i * (3 if i == 3 else 1) for i in range(8)]
LEDGER = "Ledger\n" + "".join(f"{2000 + i}: {2**i} made at {c}\n\n" for i, c in enumerate(COSTS))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the config of a study, which is all that a quick look needs of one."""
    (tmp_path / "plugins").mkdir()
    (tmp_path / "config").mkdir()
    (tmp_path / FILE).write_text(PLUGIN)
    (tmp_path / "config/config.yaml").write_text(f"plugins: [{FILE}]\n")
    (tmp_path / "costs.txt").write_text(LEDGER)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def plug(study, text):
    (study / "plugins").mkdir(exist_ok=True)
    (study / FILE).write_text(text)
    configure(study, plugins=[FILE])


def test_quick_looks_take_a_plugins_method_model_and_reader(folder, cli):
    read = ("costs.txt", "--format", "ledger", "--initial", 1, "--json")
    [fit] = cli("fit", *read, "--method", "theil-sen").json
    assert fit["learning_rate"] == pytest.approx(0.25)
    first = cli("forecast", *read, "--model", "ten-percent", "--growth", 1).json[0]
    assert first["median"] == pytest.approx(COSTS[-1] * 0.9)
    assert [row["lines"] for row in cli("prepare", *read).json][:3] == ["2", "4", "6"]
    expect(cli("fit", *read, "--method", "theil").messages, "unknown-choice", '"theil-sen"')
    assert "theil-sen" not in METHODS


def test_a_notebook_loads_a_plugin_again_after_an_edit(folder):
    for factor, rate in (("", 0.25), (" * 2", 1 - 0.75**2)):
        (folder / FILE).write_text(PLUGIN.replace("=line.slope", f"=line.slope{factor}"))
        api.load_plugin(FILE)
        fits = api.fit("costs.txt", format="ledger", initial=1, method="theil-sen")
        assert fits["learning_rate"][0] == pytest.approx(rate)
    unload(FILE)


def test_help_and_other_quick_looks_do_not_run_a_plugin(folder, cli):
    (folder / FILE).write_text(f"open('ran', 'w').close()\n{PLUGIN}")
    assert "piecewise or theil-sen;" in " ".join(cli("fit", "--help").out.split())
    assert cli("fit", bundled("data/starter/series.csv"), "--method", "loglog").code == 0
    assert not (folder / "ran").exists()


@pytest.mark.parametrize(
    ("old", "new", "kind", "facts"),
    [
        (
            "import numpy as np",
            "import numpy as",
            "plugin-syntax",
            [f"{FILE}, line 1:", "invalid syntax"],
        ),
        (
            "import pandas as pd",
            "import pandsa as pd",
            "plugin-raised",
            ["line 2:", "ModuleNotFoundError"],
        ),
        (
            "relative_logs(experience, cost)\n",
            "1 / 0\n",
            "plugin-raised",
            ["line 12:", "ZeroDivisionError"],
        ),
        ("    return Fit(", "    return dict(", "plugin-no-fit", ["dict"]),
        ("exponent=line.slope", "exponent=np.nan", "plugin-not-finite", []),
        (".mean(-1))", ".mean()) + 0 * y[..., -1]", "plugin-mixes-histories", ["scale"]),
        ("TenPercent(correlated=False)", "TenPercent", "plugin-no-model", []),
        ('"ten-percent"', '"wright"', "plugin-name-taken", ['"wright"']),
        ('{"ledger": ledger}', "dict(ledger=ledger)", "unquoted-plugin-names", []),
        ('["line", ', '["row", ', "bad-plugin-result", ['"line"']),
        (PLUGIN, "", "empty-plugin", []),
        ("cost, sigma):", "cost):", "plugin-signature", []),
        ("METHODS =", "METHOD =", "misnamed-plugin-table", ["METHODS"]),
        ("cost[-1] * np.exp(line.intercept)", "np.log(cost[-1]) / 3", "plugin-far-cost", []),
        ("residuals=residuals", "residuals=[]", "plugin-residuals", []),
        ("level = y[-1] + scale", "level = scale", "plugin-paths-differ", []),
        ("Student(location, self", "Student(location, -self", "plugin-bad-scale", []),
        ("Student(location,", "Student(np.exp(location),", "plugin-no-log-cost", []),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_faulty_plugin_is_named_with_its_fault(folder, cli, old, new, kind, facts):
    assert old in PLUGIN
    (folder / FILE).write_text(PLUGIN.replace(old, new))
    outcome = cli("fit", "costs.txt", "--format", "ledger", "--method", "theil-sen")
    expect(outcome.messages, kind, *facts)


@pytest.mark.parametrize("name", ["../mine.py", "/mine.py", "mine.txt", "plugins/gone.py"])
def test_a_plugin_must_be_a_python_file_in_the_study(folder, cli, name):
    configure(folder, plugins=[name])
    outcome = cli("fit", "costs.txt", "--format", "ledger")
    assert outcome.code == 2
    expect(outcome.messages, "no-such-file" if "gone" in name else "bad-plugin-path", name)


def test_the_version_of_a_library_that_a_plugin_imports_is_recorded():
    import statsmodels

    found = describe_plugin(f"import statsmodels.api\n{PLUGIN}".encode(), FILE)
    assert found["libraries"] == {"statsmodels": statsmodels.__version__}


@pytest.mark.parametrize(
    "reading",
    [
        "open('factor.txt')",
        "open('../factor.txt')",
        "pandas.read_parquet('factor.txt')",
        "sqlite3.connect('factor.txt')",
    ],
)
def test_a_plugin_that_reads_another_file_stops_the_run(study, doublings, reading):
    before = results(study)
    for folder in (study, study.parent):
        (folder / "factor.txt").write_text("2")
    plug(study, f"import pandas, sqlite3\n{reading}\nMETHODS = {{'mine': print}}\n")
    log = doublings(study, "run", "--", "--until", "fit", code=2)
    expect(log.messages, "undeclared-file", "stage fit", at="factor.txt")
    assert results(study) == before


def test_the_documented_plugin_is_built_traced_released_and_run_only_on_request(
    study, tmp_path, doublings
):
    mark = tmp_path / "ran"
    text = f"{PLUGIN}\nopen({str(mark)!r}, 'w').close()\n"
    plug(study, text)
    configure(study, **YAML(typ="safe").load(re.search(r"(?s)```yaml\n(.*?)```", PAGE)[1]))
    (tmp_path / "costs.txt").write_text(LEDGER)
    flags = ("--format", "ledger", "--currency", "none", "--initial", 1)
    doublings(study, "add", "../costs.txt", *flags)
    doublings(study, "run")

    def rate():
        fits = table(study, "fits").set_index(["technology", "method"])
        return fits.loc[("costs", "theil-sen"), "learning_rate"]

    assert rate() == pytest.approx(0.25)
    for name in ("forecasts", "hindcast", "record", "crossover"):
        assert "ten-percent" in set(table(study, name)["model"])
    sha, page = hashlib.sha256(text.encode()).hexdigest(), study / "results/report.html"
    for words in ("<td>theil-sen</td>", f"{FILE}, sha256 {sha}", "2001: 2 made at 48.0"):
        assert words in page.read_text()
    found = json.loads(doublings(study, "trace", "fits/costs/theil-sen/exponent", "--json"))
    assert found["code"]["plugins"][FILE]["sha256"] == sha
    assert f"theil-sen, from {FILE}" in found["steps"][-1]["detail"]
    assert (found["steps"][-1]["paper"], "squares" in found["steps"][-1]["detail"]) == (None, False)
    assert found["inputs"][0]["rows"] == list(range(2, 17, 2))

    bundle = tmp_path / "v1.zip"
    doublings(study, "release", "v1", "--bundle", bundle)
    assert FILE in git(study, "ls-tree", "-r", "v1")
    assert zipfile.ZipFile(bundle).read(f"study/{FILE}").decode() == text
    mark.unlink()
    doublings(study, "verify", bundle)
    log = doublings(study, "verify", bundle, "--rebuild", code=2)
    expect(log.messages, "untrusted-plugins", "--run-plugins")
    assert not mark.exists()
    log = doublings(tmp_path, "verify", bundle, "--rebuild", "--run-plugins")
    assert "bytes are identical" in log

    (study / FILE).write_text(text.replace("=line.slope", "=2 * line.slope"))
    assert "stale, as the code changed" in doublings(study, "status")
    doublings(study, "run")
    assert rate() == pytest.approx(1 - 0.75**2)
    change = table(study, "changes").set_index("technology").loc["costs"]
    assert (change["code"], change["revised_values"]) == pytest.approx((0.75 - 0.75**2, 0))
    assert f"The plugin {FILE} differs." in set(table(study, "edits")["message"])
