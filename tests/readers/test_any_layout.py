"""A recipe reads one known series from any layout, whatever its headers, for every kind of table.

Each seed draws a layout: the order of the columns, others among them, titles, a table beside it,
the file's type, a code for a missing figure, and production in two parts.
"""

import csv
import random
from dataclasses import dataclass, replace

import openpyxl
import pytest
import yaml

from doublings.api.inputs import collect_inputs
from doublings.prepare.sources.ingest import ingest, read_input
from doublings.readers.grid import column_letters
from doublings.readers.kinds.factors import ParsedFile
from doublings.study.recipes import load_recipe

YEARS = [2011, 2012, 2013, 2014, 2015, 2016]
COSTS = [500, 400, None, 256, 204.8, 163.84]
AMOUNTS = [10, 20, 40, 80, 160, 320]
GAPPED = [10, 20, None, 80, 160, 320]
TOTAL = "cumulative_production"
SUMMED = ("production", TOTAL)
FIGURES = ("cost", *SUMMED, "factor")
TWICE = {"scenario": ["up"] * 6 + ["down"] * 6, "year": YEARS * 2}


def halved(figures):
    return [figure and figure / 2 for figure in figures]


KNOWN = {
    "series": {"year": YEARS, "cost": COSTS, "production": AMOUNTS},
    "lots": {"first_unit": [1, 11, 21, 41, 81, 161], "last_unit": AMOUNTS, "cost": COSTS},
    "projects": {TOTAL: AMOUNTS, "cost": COSTS},
    "factors": {"year": YEARS, "factor": COSTS},
    "scenarios": TWICE | {TOTAL: GAPPED + halved(GAPPED)},
    "projections": TWICE | {"cost": COSTS + halved(COSTS)},
}
"""Each kind's columns by role. None is a missing figure."""


@dataclass(frozen=True)
class Column:
    """A column of a table that is to be written. One that has no role is only in the way."""

    role: str
    header: str
    cells: list


class Layout:
    """Writes tables in a layout that is drawn at random, and says how to read them."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.code = self.random.choice(["", 0, -999, "tbd"])
        self.strict = self.chance()
        self.words = iter(self.random.sample([f"zq{a}{b}" for a in "jkvxw" for b in "aeiouy"], 30))

    def chance(self):
        return self.random.random() < 0.5

    def columns(self, known):
        """Give the known columns their codes and headers, with production perhaps in two parts."""
        found = []
        for role, cells in known.items():
            for share in (0.25, 0.75) if role in SUMMED and self.chance() else (None,):
                parts = [self.code if c is None else c * share if share else c for c in cells]
                found.append(Column(role, next(self.words), parts))
        return found

    def noise(self, size):
        return [self.random.randint(2, 900) for _ in range(size)]

    def turned(self, columns, shape):
        """Make a long or a wide table. Give its columns, and the labels of each role's rows."""
        size = len(columns[0].cells)
        keys = [column for column in columns if column.role not in FIGURES]
        figures = [column for column in columns if column.role in FIGURES]
        labels = {}
        for column in figures:
            labels.setdefault(column.role, []).append(column.header)
        figures.append(Column("", next(self.words), self.noise(size)))
        long = [replace(key, cells=key.cells * len(figures)) for key in keys] + [
            Column("parameter", next(self.words), [c.header for c in figures for _ in range(size)]),
            Column("value", next(self.words), [cell for c in figures for cell in c.cells]),
        ]
        if shape == "long":
            return long, labels
        step = len(YEARS)
        beside = [
            replace(c, cells=c.cells[::step]) for c in long if c.role not in ("year", "value")
        ]
        years = [Column("", year, long[-1].cells[at::step]) for at, year in enumerate(YEARS)]
        return beside + years, labels

    def sheet(self, known, shape):
        """Give a sheet's rows, the keys that read it, and the name of its factor."""
        columns, names = self.columns(known), {}
        if shape != "plain":
            columns, names = self.turned(columns, shape)
        size = len(columns[0].cells)
        if shape != "wide":
            columns += [Column("", next(self.words), self.noise(size))] * self.random.randint(0, 2)
            self.random.shuffle(columns)
        headed = shape == "wide" or self.random.random() < 0.7
        for number, column in enumerate(columns, 1):
            if column.role:
                name = column.header if headed and self.chance() else f"#{number}"
                names.setdefault(column.role, []).append(name)
        rows = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
        rows = [[c.header for c in columns]] * headed + rows[:: self.random.choice([1, -1])]
        titles = [["A table of ours"], []][: self.random.randint(0, 2)]
        keys = {"strict": self.strict, "missing": [self.code] if self.code != "" else []}
        if self.chance():
            # A table to the left has other years, and may have the same headers.
            others = [[c.header for c in columns[:2]]] * headed
            others += [[1990 + at, number] for at, number in enumerate(self.noise(size))]
            rows = [[*other, "", *row] for other, row in zip(others, rows, strict=True)]
            keys["range"] = f"D{len(titles) + 1}:{column_letters(len(columns) + 2)}"
        factor = names.pop("factor", [""])[0]
        keys["columns"] = {role: of[0] if len(of) == 1 else of for role, of in names.items()}
        return [*titles, *rows, *[["From our own files."]] * self.chance()], keys, factor

    def write(self, folder, sheets):
        """Write sheets to one workbook, or each to a text file. Give the keys that find each."""
        if self.random.random() < 0.3:
            book = openpyxl.Workbook()
            book.active.append(["year", "cost", "production"])
            book.active.append([2011, 1, 1])
            for name, rows in sheets.items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save(folder / "book.xlsx")
            return {name: {"file": "book.xlsx", "sheet": name} for name in sheets}
        for name, rows in sheets.items():
            with (folder / f"{name}.txt").open("w", newline="") as file:
                csv.writer(file, delimiter=self.random.choice(",;\t|")).writerows(rows)
        return {name: {"file": f"{name}.txt"} for name in sheets}


def write_recipe(folder, kind, shape, seed):
    """Write a kind's known table and its recipe. Give the recipe, and the name of any factor."""
    layout, known, recipe = Layout(f"{kind} {shape} {seed}"), KNOWN[kind], {}
    tables = {"one": known}
    if shape == "apart":
        tables = {role: {"year": YEARS, role: known[role]} for role in ("cost", "production")}
        recipe["series"] = {"one": {role: [{"source": role}] for role in tables}}
    drawn = {
        name: layout.sheet(table, "plain" if shape == "apart" else shape)
        for name, table in tables.items()
    }
    files = layout.write(folder, {name: rows for name, (rows, _, _) in drawn.items()})
    recipe["sources"] = {name: files[name] | drawn[name][1] | {"kind": kind} for name in drawn}
    (folder / "recipe.yaml").write_text(yaml.safe_dump(recipe))
    return folder / "recipe.yaml", next(iter(drawn.values()))[2]


def rows_read(recipe, kind, factor):
    if kind == "series":
        given = collect_inputs([recipe], {})
        return ingest(given.of_kind("series"), False, recipes=given.recipes)["observations"]
    [item] = load_recipe(recipe).inputs.values()
    rows = read_input(item, "one").rows
    if kind == "factors":
        rows = ParsedFile(item.data, item.declared, item.file).column(factor).rows
    assert not any(rows["fault"])
    return rows.rename(columns={"experience": TOTAL, "value": "factor"})


LAYOUTS = [
    *((kind, "plain") for kind in KNOWN),
    *((kind, shape) for kind in KNOWN if "year" in KNOWN[kind] for shape in ("long", "wide")),
    ("series", "apart"),
]


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 12))]
)
@pytest.mark.parametrize(("kind", "shape"), LAYOUTS)
def test_a_recipe_reads_the_known_series(tmp_path, kind, shape, seed):
    recipe, factor = write_recipe(tmp_path, kind, shape, seed)
    known = KNOWN[kind]
    rows = rows_read(recipe, kind, factor)[list(known)]
    expected = [row for row in zip(*known.values(), strict=True) if None not in row]
    assert sorted(rows.dropna().itertuples(index=False, name=None)) == sorted(expected)
    if kind == "series":
        assert rows.sort_values("year")["production"].tolist() == AMOUNTS
