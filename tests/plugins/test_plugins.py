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
from support.studies import call, configure, git, results, table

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
    assert 'Did you mean "theil-sen"?' in cli("fit", *read, "--method", "theil").err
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
    ("old", "new", "message"),
    [
        ("import numpy as np", "import numpy as", "mine.py, line 1: invalid syntax"),
        ("import pandas as pd", "import pandsa as pd", "line 2: ModuleNotFoundError"),
        ("relative_logs(experience, cost)\n", "1 / 0\n", "line 12: ZeroDivisionError"),
        ("    return Fit(", "    return dict(", "must return a Fit, and gave a dict"),
        ("exponent=line.slope", "exponent=np.nan", "the plugin gave no finite exponent"),
        (".mean(-1))", ".mean()) + 0 * y[..., -1]", "another scale for two histories"),
        ("TenPercent(correlated=False)", "TenPercent", "must be an instance of"),
        ('"ten-percent"', '"wright"', 'there is a forecast model "wright" already'),
        ('{"ledger": ledger}', "dict(ledger=ledger)", "with each name in quotes"),
        ('["line", ', '["row", ', 'a column "line"'),
        (PLUGIN, "", "it adds nothing"),
        ("cost, sigma):", "cost):", "must be a function of year, experience, cost and sigma"),
        ("METHODS =", "METHOD =", "METHOD must be named METHODS"),
        ("cost[-1] * np.exp(line.intercept)", "np.log(cost[-1]) / 3", "is it a log?"),
        ("residuals=residuals", "residuals=[]", "a residual for each observation"),
        ("level = y[-1] + scale", "level = scale", "simulates other costs than it predicts"),
        ("Student(location, self", "Student(location, -self", "a scale that is negative"),
        ("Student(location,", "Student(np.exp(location),", "must give log cost"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_plugin_is_named_with_its_fault(folder, cli, old, new, message):
    assert old in PLUGIN
    (folder / FILE).write_text(PLUGIN.replace(old, new))
    assert message in cli("fit", "costs.txt", "--format", "ledger", "--method", "theil-sen").err


@pytest.mark.parametrize("name", ["../mine.py", "/mine.py", "mine.txt", "plugins/gone.py"])
def test_a_plugin_must_be_a_python_file_in_the_study(folder, cli, name):
    configure(folder, plugins=[name])
    outcome = cli("fit", "costs.txt", "--format", "ledger")
    assert (outcome.code, name in outcome.err) == (2, True)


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
def test_a_plugin_that_reads_another_file_stops_the_run(study, reading):
    before = results(study)
    for folder in (study, study.parent):
        (folder / "factor.txt").write_text("2")
    plug(study, f"import pandas, sqlite3\n{reading}\nMETHODS = {{'mine': print}}\n")
    log = call(study, "doublings", "run", "--", "--until", "fit", code=2)
    assert "factor.txt: the stage fit opened it, but its rule does not declare it" in log
    assert results(study) == before


def test_the_documented_plugin_is_built_traced_released_and_run_only_on_request(study, tmp_path):
    mark = tmp_path / "ran"
    text = f"{PLUGIN}\nopen({str(mark)!r}, 'w').close()\n"
    plug(study, text)
    configure(study, **YAML(typ="safe").load(re.search(r"(?s)```yaml\n(.*?)```", PAGE)[1]))
    (tmp_path / "costs.txt").write_text(LEDGER)
    flags = ("--format", "ledger", "--currency", "none", "--initial", 1)
    call(study, "doublings", "add", "../costs.txt", *flags)
    call(study, "doublings", "run")

    def rate():
        fits = table(study, "fits").set_index(["technology", "method"])
        return fits.loc[("costs", "theil-sen"), "learning_rate"]

    assert rate() == pytest.approx(0.25)
    for name in ("forecasts", "hindcast", "record", "crossover"):
        assert "ten-percent" in set(table(study, name)["model"])
    sha, page = hashlib.sha256(text.encode()).hexdigest(), study / "results/report.html"
    for words in ("<td>theil-sen</td>", f"{FILE}, sha256 {sha}", "2001: 2 made at 48.0"):
        assert words in page.read_text()
    found = json.loads(call(study, "doublings", "trace", "fits/costs/theil-sen/exponent", "--json"))
    assert found["code"]["plugins"][FILE]["sha256"] == sha
    assert f"theil-sen, from {FILE}" in found["steps"][-1]["detail"]
    assert (found["steps"][-1]["paper"], "squares" in found["steps"][-1]["detail"]) == (None, False)
    assert found["inputs"][0]["rows"] == list(range(2, 17, 2))

    bundle = tmp_path / "v1.zip"
    call(study, "doublings", "release", "v1", "--bundle", bundle)
    assert FILE in git(study, "ls-tree", "-r", "v1")
    assert zipfile.ZipFile(bundle).read(f"study/{FILE}").decode() == text
    mark.unlink()
    call(study, "doublings", "verify", bundle)
    assert "--run-plugins" in call(study, "doublings", "verify", bundle, "--rebuild", code=2)
    assert not mark.exists()
    log = call(tmp_path, "doublings", "verify", bundle, "--rebuild", "--run-plugins")
    assert "bytes are identical" in log

    (study / FILE).write_text(text.replace("=line.slope", "=2 * line.slope"))
    assert "stale, as the code changed" in call(study, "doublings", "status")
    call(study, "doublings", "run")
    assert rate() == pytest.approx(1 - 0.75**2)
    change = table(study, "changes").set_index("technology").loc["costs"]
    assert (change["code"], change["revised_values"]) == pytest.approx((0.75 - 0.75**2, 0))
    assert f"The plugin {FILE} differs." in set(table(study, "edits")["message"])
