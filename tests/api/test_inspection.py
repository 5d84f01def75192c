"""`inspect` as a function and a command, and the recipes that it drafts."""

import json
import shlex
import shutil

import pandas as pd
import pytest
from ruamel.yaml import YAML

from doublings import api
from support import CASES
from support.messages import expect, refused
from support.readings import PLAIN

pytestmark = pytest.mark.filterwarnings("ignore::doublings.errors.DoublingsWarning")


@pytest.fixture
def draft(tmp_path):
    def of(*files, **options):
        api.inspect(*files, save=tmp_path / "recipes/r.yaml", **options)
        return tmp_path / "recipes/r.yaml"

    return of


def keys_in(recipe):
    return YAML(typ="safe").load(recipe)


def rates(*data, **options):
    rows = api.fit(*data, method="loglog", **options)
    return dict(zip(rows["technology"], rows["learning_rate"], strict=True))


def test_json_has_a_row_a_column_and_the_view_ends_with_the_next_step(cli):
    rows = json.loads(cli("inspect", CASES / "terse-headers.csv", "--json").out)
    assert [(row["column"], row["header"], row["role"]) for row in rows] == [
        (1, "YRX", "year"),
        (2, "PRDX", None),
        (3, "CMX", None),
        (4, "UCX", None),
    ]
    assert (rows[3]["samples"], rows[3]["sheet"]) == ("100, 80, 64, 51.2", None)
    outcome = cli("inspect", CASES / "terse-headers.csv")
    assert outcome.code == 0 and "--save" in outcome.out.splitlines()[-1]


@pytest.mark.slow
def test_the_command_that_ends_the_view_runs_as_typed(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "terse-headers.csv", "a $b.csv")
    named = ["--column", "cost=#4", "--column", "cumulative_production=CMX", "--strict"]
    for flags, command in (([], "inspect"), ([*named, "--column", "year=YRX"], "fit")):
        _, *words = shlex.split(cli("inspect", "a $b.csv", *flags).out.splitlines()[-1])
        assert (words[0], cli(*words).code) == (command, 0)


def test_the_labels_of_rows_are_a_table_of_their_own():
    rows = api.inspect(CASES / "iamc-two.csv", table="labels")
    assert rows["role"].tolist() == ["cost", "cumulative_production"] * 2


def test_a_file_that_cannot_be_opened_is_refused(cli, tmp_path):
    outcome = cli("inspect", tmp_path / "absent.csv")
    assert outcome.code == 2
    expect(outcome.messages, "no-such-file", at="absent.csv")


def test_a_guessed_encoding_is_noted_beside_the_json_too(cli, tmp_path):
    (file := tmp_path / "a.csv").write_bytes("Jahr,Größe\n2016,1\n2017,2\n".encode("cp1252"))
    outcome = cli("inspect", file, "--json")
    assert json.loads(outcome.out)[1]["header"] == "Größe"
    expect(outcome.messages, "assumed-encoding", at="a.csv")


def test_among_several_files_a_flag_applies_to_those_that_it_fits():
    files = CASES / "terse-headers.csv", CASES / "sales-by-region.csv"
    rows = api.inspect(*files, columns={"cost": "UCX", "production": "North"})
    assert rows[rows["role"].isin(["cost", "production"])]["header"].tolist() == ["UCX", "North"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "options"),
    [
        (["unit-row.csv"], {"years": "2017:"}),
        (["stacked.csv"], {}),
        (["iamc-two.csv"], {}),
        (["millions.csv"], {}),
        (["no-years.csv"], {}),
        (
            ["pack-costs.csv", "sales-by-region.csv"],
            {"columns": {"production": ["North", "South"]}},
        ),
    ],
)
def test_a_draft_gives_the_numbers_of_its_files(draft, names, options):
    files = [CASES / name for name in names]
    drafted, direct = api.prepare(draft(*files, **options)), api.prepare(*files, **options)
    same = [name for name in direct if not name.endswith(("source", "file"))]
    pd.testing.assert_frame_equal(drafted[same], direct[same])


@pytest.mark.slow
def test_several_technologies_across_the_columns_get_a_strict_source_each(draft):
    recipe = draft(CASES / "three-technologies-across.csv")
    assert all(source["strict"] for source in keys_in(recipe)["sources"].values())
    found = rates(recipe)
    assert found.keys() == {"Tidal", "Flywheels", "Pumps"}
    assert found["Tidal"] == pytest.approx(0.2)
    rows = api.inspect(recipe).query("role == 'cost'")
    assert list(zip(rows["source"], rows["column"], strict=True)) == [
        ("Tidal", 3),
        ("Flywheels", 5),
        ("Pumps", 7),
    ]


@pytest.mark.slow
def test_a_draft_of_a_refused_file_guesses_nothing_and_is_finished_in_two_lines(draft):
    recipe = draft(CASES / "terse-headers.csv")
    assert keys_in(recipe)["sources"]["terse-headers"]["columns"] == {"year": "YRX"}
    text = recipe.read_text().replace('# cost: "#?"', 'cost: "#4"')
    recipe.write_text(text.replace('# cumulative_production: "#?"', 'cumulative_production: "#3"'))
    assert rates(recipe) == {"terse-headers": pytest.approx(0.2)}


@pytest.mark.slow
def test_costs_and_volumes_on_two_sheets_are_joined(draft, tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as writer:
        for name, values in (("Price", [100, 80, 64]), ("Cumulative production", [1, 2, 4])):
            rows = pd.DataFrame({"Year": [2001, 2002, 2003], name: values})
            rows.to_excel(writer, sheet_name=name, index=False)
    recipe = draft(tmp_path / "book.xlsx")
    assert keys_in(recipe)["series"]["Price"]["production"] == [{"source": "Cumulative production"}]
    assert rates(recipe) == {"Price": pytest.approx(0.2)}


@pytest.mark.slow
@pytest.mark.parametrize("header", ["no", 'a: "b" #c \\', "- [x]\n*y", "\x1b\x85\u2028é😀"])
def test_any_header_is_safely_quoted_and_the_recipe_moves_with_its_file(draft, tmp_path, header):
    file = tmp_path / "recipes/#a: b.csv"
    file.parent.mkdir()
    pd.DataFrame({"Year": [2001, 2002], header: [9, 8]}).to_csv(file, index=False)
    draft(file, columns={"cost": "#2"})
    moved = shutil.move(file.parent, tmp_path / "moved")
    assert api.prepare(moved / "r.yaml")["cost"].tolist() == [9, 8]


def test_no_file_is_overwritten_and_only_files_are_drafted(tmp_path):
    (file := tmp_path / "a.csv").write_text(PLAIN)
    (recipe := tmp_path / "r.yaml").write_text("mine")
    with refused("file-exists", at="r.yaml"):
        api.inspect(file, save=recipe)
    with refused("bad-recipe-name", at="a.csv"):
        api.inspect(file, save=file)
    with refused("option-not-for-kind"):
        api.inspect(pd.read_csv(file), save=tmp_path / "new.yaml")
    assert (recipe.read_text(), file.read_text()) == ("mine", PLAIN)


@pytest.mark.slow
def test_the_battery_workbook_shows_its_sheets_and_drafts_a_source_of_each(draft, reference):
    book = reference / "batteries/ziegler-trancik-2021.xlsx"
    rows = api.inspect(book)
    assert rows["sheet"].nunique() == 11 and "2018_USD per kWh" in set(rows["samples"])
    assert "cost" not in set(rows["role"])
    assert len(keys_in(draft(book))["sources"]) == 10
