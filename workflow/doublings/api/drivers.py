"""The notebook function for models with several factors."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from doublings.analyses.drivers import driver_tables
from doublings.api.inputs import Data, InputOptions, LookInputs, collect_inputs
from doublings.api.looks import Names, as_names, emit_notes, result_table, skips_as_faults
from doublings.errors import DoublingsWarning, InputError, chosen
from doublings.messages import Message
from doublings.prepare.lots_and_projects import raw_items
from doublings.readers.grid import Records
from doublings.readers.kinds.factors import Sheets
from doublings.readers.kinds.projects import is_yearly, projects_in
from doublings.readers.tables.column_names import columns_named, same
from doublings.readers.tables.undated_tables import role_column, year_column
from doublings.readers.words.headers import NAMES, role_of
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.drivers import DriverModel
from doublings.settings.forecasts import ForecastSettings
from doublings.settings.reading import ReadOptions
from doublings.tables.drivers import ANALYSIS

SHARED = "shared"
"""The name of the one model of several series."""


def _cost_declarations(sheets: Sheets, model: DriverModel, projects: bool) -> dict[str, Any]:
    """Say what to declare of a file of costs: that it has projects, or what names its series."""
    if projects:
        return {"kind": "projects"}
    options, tables = sheets.options, projects_in(sheets.grids, sheets.options)
    if tables and (len(tables) > 1 or is_yearly(tables[0], options)):
        return {}
    for table in tables or sheets.yearly[:1]:
        named = any(role_column(table, role, options) is not None for role in NAMES)
        for column in filter(None, (model.group, model.cluster)):
            panel = options.model_copy(update={"columns": options.columns | {"technology": column}})
            if (
                not named
                and _is_panel(table, column, options)
                and (not tables or is_yearly(table, panel))
            ):
                return {"columns": panel.columns}
    if tables and year_column(tables[0], options) is not None:
        guess = Message(
            "a year has several rows, so each row was taken as a project. "
            "--projects confirms that, and --where COLUMN=VALUE picks one series.",
            kind="taken-as-projects",
            at=sheets.file,
        )
        warnings.warn(DoublingsWarning(guess), stacklevel=4)
    return {"kind": "projects"} if tables else {}


def _is_panel(table: Records, column: str, options: ReadOptions) -> bool:
    """Tell whether the years repeat in the table, but not within a value of that column."""
    year, named = year_column(table, options), columns_named(table, column)
    if year is None or not named:
        return False
    pairs = [pair for pair in zip(table.texts(year), table.texts(named[0]), strict=True) if pair[0]]
    return len({when for when, _ in pairs}) < len(pairs) == len(set(pairs))


def _without_factor_filters(others: list[str], sheets: Sheets) -> ReadOptions:
    """Give a file's options without the filters on columns that only `others` head."""
    options, headers = sheets.options, sheets.headers() if others else []
    theirs = [text for text in others if not any(same(text, mine) for mine in headers)]
    where = {k: v for k, v in options.where.items() if not any(same(k, text) for text in theirs)}
    apart = "entity" in set(map(role_of, theirs)) - set(map(role_of, headers))
    return options.model_copy(update={"where": where, "entity": None if apart else options.entity})


def with_kinds(given: LookInputs, model: DriverModel, projects: bool = False) -> LookInputs:
    """Each file declared as series, projects or factors, with the model's columns set aside."""
    columns = [*model.terms, *filter(None, (model.own, model.per_usd))]
    labels = list(filter(None, (model.group, model.cluster)))
    files, costs, headers = given.of_kind("series"), {}, list[str]()
    for source, item in files.items():
        roles = {"experience": "cumulative_production"}
        named = {roles.get(role, role): header for role, header in item.declared.columns.items()}
        given = given.with_declared(source, further=(*columns, *labels), columns=named)
        sheets = Sheets(item.data, given.inputs[source].declared, item.file)
        if len(files) > 1 and sheets.holds_only(columns):
            given = given.with_declared(source, kind="factors")
            headers += sheets.headers()
        else:
            costs[source] = sheets
    for source, sheets in costs.items():
        # --where and --entity may be meant for the factors alone.
        sheets.options = _without_factor_filters(headers, sheets)
        given = given.with_declared(
            source, where=sheets.options.where, entity=sheets.options.entity
        )
        given = given.with_declared(source, **_cost_declarations(sheets, model, projects))
    if not given.of_kind("series", "projects"):
        raise InputError(
            "None of the files has costs. --column cost=HEADER names their column.", kind="no-costs"
        )
    return given


def _factor_settings(
    factors: Names, stocks: Names, money: Mapping[str, str], **stock: Any
) -> list[Any]:
    stated = {name: value for name, value in stock.items() if value is not None}
    if stated and not stocks:
        raise InputError("--lag and --decay are those of a --stock.", kind="needs-option")
    found: list[dict[str, Any]] = [{"column": name} for name in as_names(factors) or ()]
    found += [{"column": name, "stock": True, **stated} for name in as_names(stocks) or ()]
    chosen(money, [factor["column"] for factor in found], "factor")
    return [factor | {"money": money.get(factor["column"])} for factor in found]


def drivers(
    *data: Data,
    factor: Names = None,
    control: Names = None,
    trend: bool = False,
    group: str | None = None,
    cluster: str | None = None,
    forgetting: float | str | None = None,
    own: str | None = None,
    spillover: float | str | None = None,
    method: Names = None,
    stock: Names = None,
    lag: int | None = None,
    decay: float | None = None,
    factor_money: Mapping[str, str] | None = None,
    own_is: str | None = None,
    projects: bool = False,
    span: str | None = None,
    phase_out: int | None = None,
    per_usd: str | None = None,
    paths: Mapping[str, Mapping[int, float] | str] | None = None,
    growth: float | None = None,
    to: int | None = None,
    table: str | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Log cost on log experience and further columns, in levels and in first differences.

    Args:
        data: Files or frames of series or of projects. A column that they lack is joined by
            year from another of these.
        factor: Columns that enter in logs.
        control: Columns that enter as they are.
        trend: Whether the year enters too.
        group: A column whose values each get an intercept. All series then share one model.
        cluster: A column by which to cluster the errors. Likewise.
        forgetting: The share of experience that is lost each year, or `estimated` (Argote,
            Beckman and Epple 1990).
        own: The column of the series' own production, beside the world's.
        spillover: The share of the others' production that counts, or `estimated`.
        method: `loglog`, `differences` or both.
        stock: Columns of yearly spending, which enter as the log of the stock that they build.
        lag: The years until spending counts; 2 by default.
        decay: The share of a stock that is lost each year; 0.1 by default.
        factor_money: By factor, its money: `nominal`, `USD2020`, `EUR nominal` or `none`.
        own_is: Whether `own` is `yearly` or `cumulative`.
        projects: Whether each row is a project.
        span: The years of `contributions` and `savings`, as `2010:2020`.
        phase_out: The years over which the others' production ceases to count; 10 by default
            (Helveston, He and Davidson 2022).
        per_usd: A column of exchange rates that turns savings into dollars.
        paths: By term, its later values by year, or `hold`.
        growth: The yearly growth of experience in a forecast, as a fraction.
        to: The forecast's last year.
        table: `drivers`, `specifications`, `contributions`, `groups`, `savings` or, as by
            default with paths, `driver_forecasts`.

    Returns:
        That table.
    """
    ahead = bool(paths) or growth is not None
    table = table or ("driver_forecasts" if ahead else "drivers")
    chosen([table], (known.name for known in ANALYSIS.tables), "table")
    needs = {
        "savings": (own, "--own COLUMN"),
        "driver_forecasts": (ahead, "--path for each factor"),
    }
    if not needs.get(table, (True, ""))[0] or (to and not ahead):
        raise InputError(
            f"That needs {needs.get(table, needs['driver_forecasts'])[1]}.", kind="needs-option"
        )
    model = from_flags(
        DriverModel,
        factors=_factor_settings(factor, stock, factor_money or {}, lag=lag, decay=decay),
        controls=as_names(control),
        trend=trend,
        group=group,
        cluster=cluster,
        forgetting=forgetting,
        own=own,
        own_is=own_is,
        spillover=spillover,
        methods=as_names(method),
        span=span,
        phase_out=phase_out,
        per_usd=per_usd,
        paths=paths,
        growth=growth,
    )
    given = with_kinds(collect_inputs(data, options), model, projects)
    models = _models_by_name(given, model)
    emit_notes(prepared := given.prepare(models))
    made = driver_tables.analyse(
        prepared, Settings(drivers=models, forecast=from_flags(ForecastSettings, to=to))
    )
    skipped = made["skipped"][made["skipped"]["table"].isin([table, "drivers"])]
    if made[table].empty and len(left_out := skipped[skipped["table"] == table]):
        raise InputError(*dict.fromkeys(skips_as_faults(left_out, "technology")))
    emit_notes(made | {"skipped": skipped})
    if table == "groups" and not (group or cluster):
        raise InputError(
            "The table groups needs a --group, such as the column that names the series.",
            kind="needs-option",
        )
    return result_table(table, prepared | made, options)


def _models_by_name(given: LookInputs, model: DriverModel) -> dict[str, DriverModel]:
    """Give each series the model, or with a group or cluster give all of them one."""
    series = given.read_tables()[0]["observations"].dropna(subset="cost")["technology"]
    found: Sequence[str] = sorted({*series, *raw_items(given.inputs)[0].get("technology", ())})
    if len(found) > 1 and (model.group or model.cluster):
        return {SHARED: model.model_copy(update={"technologies": tuple(found)})}
    return dict.fromkeys(found, model)
