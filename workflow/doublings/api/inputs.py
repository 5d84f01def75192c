"""Collects a quick look's files and frames, and reads them as a study would."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from doublings.api.options import Data as Data
from doublings.api.options import InputOptions as InputOptions
from doublings.bundled import bundled
from doublings.errors import InputError
from doublings.prepare.money.conversion import normalise
from doublings.prepare.money.index_checks import SHIPPED_PRICE_FILES as SHIPPED
from doublings.prepare.non_series import NonSeriesReader
from doublings.prepare.scenarios.scenario_inputs import ScenarioInputReader
from doublings.prepare.series.experience import build_experience
from doublings.prepare.series.validation import validate
from doublings.prepare.sources.ingest import Input, ingest
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.kinds.lots import holds_lots
from doublings.readers.prices.price_rows import SOURCE_KIND_OF_ROLE
from doublings.settings.base import parse_section, section_from_flags
from doublings.settings.drivers import DriverModel
from doublings.settings.money import MoneySettings
from doublings.settings.sources import ITEM_KINDS, Declarations
from doublings.settings.stated import Stated
from doublings.tables.catalogue import BETWEEN_STAGES, TABLES
from doublings.tables.frames import Frames, frame, merge
from doublings.tables.schemas import checked


@dataclass(frozen=True)
class LookInputs:
    """A quick look's files, each declared as a study would declare it, and the results' money.

    Attributes:
        inputs: The files and DataFrames by source name, with the shipped indices and rates.
        money: The currency and price year of the results.
        keep_own: Whether costs in constant money stay in it, as they do if no money was asked for.
    """

    inputs: dict[str, Input]
    money: MoneySettings
    keep_own: bool

    def read_tables(self) -> tuple[Frames, Frames]:
        """Read the files and convert their money, by the same functions as a study does.

        Returns:
            The tables by name as they were read, and the same after the change of money.
        """
        frames = ingest(self.inputs, need_money=not self.keep_own, money=self.money)
        return frames, normalise(frames, self.money, self.keep_own)

    def prepare(
        self,
        models: Mapping[str, DriverModel] | None = None,
        stated: Mapping[str, Stated] | None = None,
    ) -> Frames:
        """Build the checked series, with their experience, from the files.

        Args:
            models: Models with several factors, by name. Their factors are read too. Lots and
                projects are read with or without them.
            stated: Stated values by technology. Unless it is None, they are added, and files of
                scenarios and projections are read too. It may be empty.

        Returns:
            The tables by name, as a study's analyses get them.
        """
        read, real = self.read_tables()
        made = validate(build_experience(real))
        if models or self.of_kind(*ITEM_KINDS):
            made = merge([made, self.read_non_series(read, models or {})])
        if stated is not None:
            futures = ScenarioInputReader(
                self.inputs, read, real["observations"], self.money, self.keep_own
            )
            made = merge([made, futures.read(stated)])
        tables = TABLES | BETWEEN_STAGES
        return {
            name: checked(tables[name], frame(tables[name], rows)) for name, rows in made.items()
        }

    def read_non_series(self, read: Frames, models: Mapping[str, DriverModel]) -> Frames:
        """Read lots, projects and factors, and give their tables by name.

        Args:
            read: The tables before the change of money, as `read_tables` gives them first.
            models: Models with several factors, by name. They say which factors to read.
        """
        made = NonSeriesReader(self.inputs, read, self.money, self.keep_own).read(models)
        return merge([{"notes": made.pop("model_notes")}, made])

    def of_kind(self, *kinds: str) -> dict[str, Input]:
        """Select the inputs that are declared as one of some kinds, by source name.

        Args:
            kinds: Such as `series`, `lots` or `scenarios`.
        """
        return {name: item for name, item in self.inputs.items() if item.declared.kind in kinds}

    def with_declared(self, source: str, **declared: Any) -> "LookInputs":
        """Give a copy in which more is declared of one input.

        Args:
            source: The input's key in `inputs`.
            declared: Keys of a source in `config/sources.yaml`, such as `kind="lots"`.
        """
        item = self.inputs[source]
        item = replace(item, declared=item.declared.model_copy(update=declared))
        return replace(self, inputs=self.inputs | {source: item})

    def with_lots(self, asked: bool = False) -> "LookInputs":
        """Give a copy in which each file that holds units or lots is declared as such.

        Args:
            asked: Whether an option for lots was given. Every file of costs is then taken for lots.
        """
        given = self
        for source, item in self.of_kind("series").items():
            if asked or holds_lots(item.data, item.declared, item.file):
                given = given.with_declared(source, kind="lots")
        return given

    # Released names.
    raw = read_tables
    prepared = prepare
    further = read_non_series
    declaring = with_declared


def collect_inputs(data: Sequence[Data], options: InputOptions, empty: bool = False) -> LookInputs:
    """Collect the files and options of a quick look. No table is read yet.

    Args:
        data: Paths or DataFrames of costs and production.
        options: What describes them, and the money of the results.
        empty: Whether `data` may be empty, as it is for stated values.
    """
    if not (data or empty):
        raise InputError("Name at least one file or DataFrame.", kind="no-input")
    given: dict[str, Any] = dict(options)
    given.pop("plot", None)
    target = given.pop("money", None)
    stated = re.fullmatch(r"([A-Za-z]{3}) ?([0-9]{4})", target or "USD2025")
    if not stated:
        raise InputError(
            f'--money is "{target}". Write a currency and a year, as in EUR2020.', kind="bad-money"
        )
    choices = {name: given.pop(name, None) for name in ("order", "provisional")}
    money = section_from_flags(
        MoneySettings, currency=stated[1].upper(), price_year=stated[2], **choices
    )
    tables = {kind: given.pop(kind, ()) for kind in SHIPPED}
    declared = parse_section(Declarations, given)
    columns = declared.columns
    declared = declared.model_copy(
        update={
            "columns": {
                role: name for role, name in columns.items() if role not in SOURCE_KIND_OF_ROLE
            }
        }
    )
    inputs = {}
    for number, item in enumerate(data, 1):
        if isinstance(item, pd.DataFrame):
            inputs[f"frame-{number}"] = Input(item, f"frame-{number}", f"frame {number}", declared)
        else:
            path = Path(item)
            inputs[str(path)] = Input(path, path.stem, str(path), declared, metadata_beside(path))
    for kind, shipped in SHIPPED.items():
        price_columns = {
            role: name for role, name in columns.items() if SOURCE_KIND_OF_ROLE.get(role) == kind
        }
        if price_columns and not tables[kind]:
            raise InputError(
                f'The column "{min(price_columns)}" is one of {kind}, and no such file is named.',
                kind="option-without-file",
            )
        for path in map(Path, tables[kind]):
            about = parse_section(Declarations, {"kind": kind, "columns": price_columns})
            inputs[str(path)] = Input(path, str(path), str(path), about)
        name = f"starter-{kind}"
        inputs[name] = Input(
            bundled(shipped), name, name, parse_section(Declarations, {"kind": kind})
        )
    return LookInputs(inputs, money, keep_own=not target)


def load_raw(data: Sequence[Data], options: InputOptions) -> tuple[Frames, Frames]:
    """Read a quick look's files, and convert their costs to one money.

    Args:
        data: Paths or DataFrames of costs and production.
        options: What describes them, and the money of the results.

    Returns:
        The tables by name as they were read, and the same after the change of money.
    """
    return collect_inputs(data, options).read_tables()


def load_frames(data: Sequence[Data], options: InputOptions) -> Frames:
    """Read a quick look's files, and build their checked series in one money.

    Args:
        data: Paths or DataFrames of costs and production.
        options: What describes them, and the money of the results.

    Returns:
        The tables by name, such as `series` and `notes`.
    """
    return collect_inputs(data, options).prepare()


# Released names.
Given = LookInputs
given_by = collect_inputs
