"""Notebook functions for forecasts."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from doublings.analyses import lots as lot_analysis
from doublings.analyses.energy_models import energy_model_tables
from doublings.analyses.forecasts import forecast_tables
from doublings.analyses.forecasts.scenario_files import check_labels
from doublings.analyses.series import Remarks, Series
from doublings.api.futures import collect_with_future_files, stated_for_series, stated_without_file
from doublings.api.inputs import Data, InputOptions, LookInputs
from doublings.api.looks import (
    LOG,
    Names,
    as_names,
    emit_notes,
    result_table,
    run_analysis,
    skips_as_faults,
)
from doublings.api.priors import GivenPrior, check_class_is_used, prior_settings
from doublings.errors import InputError, chosen
from doublings.messages import Message
from doublings.settings.base import from_flags
from doublings.settings.config import Settings
from doublings.settings.drivers import LotSettings
from doublings.settings.forecasts import (
    EXPECTED,
    FROM_A_FILE,
    PAST_GROWTH,
    ForecastSettings,
    Scenario,
)
from doublings.settings.modelling import ScenarioCostSettings
from doublings.settings.outlook import OutlookSettings, Target
from doublings.settings.stated import Stated, part_names
from doublings.tables.display import cost_unit
from doublings.tables.energy_models import SCENARIO_COSTS, SCENARIO_DIFFERENCES
from doublings.tables.forecasts import FORECAST, LATER
from doublings.tables.frames import Frames

_DEFAULT_PATHS = 100
_SUMS = (SCENARIO_COSTS.name, SCENARIO_DIFFERENCES.name)
_TABLES = (*(table.name for table in FORECAST.tables if table is not LATER), *_SUMS)


def _scenarios(
    section: ForecastSettings, picked: Sequence[str], planned: Sequence[str], pair: bool
) -> dict[str, Scenario]:
    """`planned` are the scenarios in files. All of them count, unless some are picked."""
    planned = [name for name in planned if name in picked] or planned
    known = section.named_scenarios() | dict.fromkeys(planned, FROM_A_FILE)
    if any("=" in name for name in picked):
        raise InputError(
            'scenario takes names. Give one of your own as scenarios={"plan": {"growth": 0.05}}.',
            kind="bad-option",
        )
    wanted = chosen([*picked, *planned, *section.scenarios], known, "scenario")
    if not picked or (pair and len(wanted) == 1):
        wanted.insert(0, section.steady)
    elif section.growth is not None:
        wanted.append(section.steady)
    return {name: known[name] for name in wanted}


def _of_lots(given: LookInputs, lots: Names, theory: Names, options: InputOptions) -> pd.DataFrame:
    emit_notes(prepared := given.prepare())
    future = dict.fromkeys(prepared["items"]["technology"], as_names(lots) or ())
    section = from_flags(LotSettings, theories=as_names(theory), future=future)
    emit_notes(made := lot_analysis.analyse(prepared, Settings(lots=section)))
    return result_table("lot_forecasts", prepared | made, options)


def _without_a_past(wanted: dict[str, Scenario], stated: Stated) -> dict[str, Scenario]:
    """Those that stated values can follow."""
    wanted = {label: rule for label, rule in wanted.items() if label != PAST_GROWTH}
    if not (wanted or stated.production):
        raise InputError(
            "Stated values have no past growth. Give --growth, a --scenario or a --scenario-file, "
            "or the year's --production for the scenario expected.",
            kind="no-growth",
        )
    return wanted or {EXPECTED: Scenario(growth="expected")}


def _check_table(name: str, target: float | None, several: bool, summed: bool) -> None:
    if name in ("chances", "crossover") and target is None:
        raise InputError(f"The table {name} needs a --target.", kind="needs-option")
    if name in ("contrasts", SCENARIO_DIFFERENCES.name) and not several:
        raise InputError(f"The table {name} needs a --scenario.", kind="needs-option")
    if summed and name not in _SUMS:
        raise InputError(
            f"--discount is for the tables {' and '.join(_SUMS)}.", kind="conflicting-options"
        )


def forecast(
    *data: Data,
    model: Names = None,
    to: int | None = None,
    growth: float | None = None,
    target: float | None = None,
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    prior: GivenPrior = None,
    table: str | None = None,
    paths: int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    rho: float | str | None = None,
    theta: float | str | None = None,
    scenario: Names = None,
    reference_class: str | None = None,
    capacity_factor: float | None = None,
    lifetime: float | None = None,
    lots: Names = None,
    theory: Names = None,
    learning_rate: float | None = None,
    learning_rate_error: float | None = None,
    cost: float | None = None,
    experience: float | None = None,
    year: int | None = None,
    production: float | None = None,
    floor: float | None = None,
    noise: float | None = None,
    parts: Mapping[str, Mapping[str, Any]] | None = None,
    scenario_file: Data | Sequence[Data] | None = None,
    projection_file: Data | Sequence[Data] | None = None,
    map: Mapping[str, str] | None = None,
    discount: float | None = None,
    **options: Unpack[InputOptions],
) -> pd.DataFrame:
    """Future costs with their intervals, and the production that they assume.

    Args:
        data: Files or frames of costs and production, or of lots. None for stated values.
        model: One or several of `mixture`, `pooled`, `wright` (the default), `wright-simple`,
            `moore`, `loglog` and `no-change`.
        to: The last year; by default twenty years on, or the end of a scenario's table.
        growth: A steady yearly growth of cumulative production, as a fraction.
        target: A cost in the series' money and unit, for the chance of getting under it.
        scenarios: Further scenarios by name, each as in the config.
        prior: For `pooled` or `mixture`: `shipped`, or what `prior` gave.
        table: `forecasts`; `chances` or `crossover` for a target; `contrasts`, `scenario_costs` or
            `scenario_differences` for scenarios; `paths`, `classes` or `projections`.
        paths: How many sample paths to list.
        draws: The sample paths behind a simulated figure; 2,000 by default.
        seed: Seeds them; 1 by default.
        rho: The share of a year's shock that carries into the next, for `wright` and `pooled`.
        theta: The same for `moore`. Either may be `estimated`.
        scenario: `expected`, `past-growth` or names in a scenario file, in place of steady growth.
        reference_class: `technology` or `commodity`: for `mixture`, or in place of a stated rate.
        capacity_factor: A fraction. With `lifetime`, it turns a cost per kWh into sums of money.
        lifetime: The years for which a plant generates.
        lots: For a file of lots, those to forecast, as `["151:250", "300"]`; by default the next.
        theory: For a file of lots, `unit` (the default) or `cumulative-average`.
        learning_rate: A stated rate, as a fraction. The model is then `stated`.
        learning_rate_error: Its standard error, as a fraction.
        cost: Without a file, the unit cost in `year`.
        experience: Without a file, cumulative production at the end of that year.
        year: The year of those two.
        production: That year's production, which the scenario `expected` needs.
        floor: The part of a stated cost that does not learn.
        noise: The standard deviation of a year's unexplained change in the log of a stated cost.
        parts: In place of a stated cost and rate, its components by name, as in the config.
        scenario_file: Files or frames of future production, IAMC or plain.
        projection_file: Files or frames of others' projected costs.
        map: What those files call each series, as `{"solar": "Solar|PV"}`.
        discount: The yearly discount rate of a scenario's cost; 0.05 by default.

    Returns:
        That table, or for a file of lots the table `lot_forecasts`.
    """
    values = {"learning_rate": learning_rate, "learning_rate_error": learning_rate_error}
    values |= {"cost": cost, "experience": experience, "year": year, "production": production}
    told: dict[str, Any] = values | {"floor": floor, "noise": noise, "components": parts}
    is_stated = any(value is not None for value in told.values())
    if not (data or is_stated):
        raise InputError(
            "Name a file, as in `doublings forecast prices.csv`, or state a --learning-rate, "
            "--cost, --experience and --year.",
            kind="no-input",
        )
    files = {"scenarios": scenario_file, "projections": projection_file}
    given = collect_with_future_files(data, options, files, map)
    given = given.with_lots(bool(lots or theory or table == "lot_forecasts"))
    if data and not given.of_kind("series"):
        dated = (model, to, growth, target, scenario, scenarios, paths, is_stated)
        if any(dated) or table not in (None, "lot_forecasts"):
            raise InputError(
                "Lots have no years, models or scenarios. Name those to come with --lot.",
                kind="not-for-lots",
            )
        return _of_lots(given, lots, theory, options)
    [name] = chosen([table or ("paths" if paths else "forecasts")], _TABLES, "table")
    several = bool(scenarios or scenario) or scenario_file is not None
    _check_table(name, target, several, discount is not None)
    models = [one for one in as_names(model) or () if not (is_stated and one == "stated")]
    if is_stated and not data and (models or name == "classes"):
        raise InputError(
            "Stated values have no history for a model. Leave out --model.",
            kind="conflicting-options",
        )
    usual = [] if is_stated else ["mixture" if name == "classes" else "wright"]
    section = from_flags(
        ForecastSettings,
        models=models or usual,
        reference_class=reference_class,
        to=to,
        growth=growth,
        target=target,
        scenarios=scenarios,
        paths=(paths or _DEFAULT_PATHS) if name == "paths" else 0,
        draws=draws,
        rho=rho,
        theta=theta,
        **prior_settings(prior),
    )
    plant = from_flags(Target, capacity_factor=capacity_factor, lifetime=lifetime)
    if name == "classes" and "mixture" not in section.models:
        raise InputError("The table classes is that of --model mixture.", kind="needs-option")
    stated = {}
    if data:
        check_class_is_used(reference_class, section.models)
        stated = stated_for_series(given, told) if is_stated else {}
    else:
        stated = stated_without_file(options, told | {"reference_class": reference_class})
    prepared = given.prepare(stated=stated)
    planned = prepared["plans"]["scenario"].unique().tolist()
    check_labels(planned, section)
    paired = name in ("contrasts", SCENARIO_DIFFERENCES.name)
    wanted = _scenarios(section, as_names(scenario) or (), planned, paired)
    wanted = wanted if data else _without_a_past(wanted, next(iter(stated.values())))
    prepared["plans"] = prepared["plans"][prepared["plans"]["scenario"].isin(list(wanted))]
    if name == "projections" and prepared["projected"].empty:
        emit_notes(prepared)
        raise InputError(
            "No row is marked as a projection. --projection-file names a file of them.",
            kind="no-projections",
        )

    def analyse(series: list[Series]) -> Frames:
        known = [one.technology for one in series]
        for one in series if len(series) == 1 and series[0].currency not in ("", "none") else ():
            made_in = f", and production in {one.production_unit}" if one.production_unit else ""
            units = f"Costs are in {cost_unit(vars(one))}{made_in}."
            LOG.info("%s", Message(units, kind="result-units", at=one.technology))
        for defined in section.scenarios.values():
            chosen(defined.technologies, [*known, *part_names(stated)], "technology")
        settings = from_flags(
            Settings,
            forecast=section,
            seed=seed,
            outlook=OutlookSettings(target_share=None, targets=dict.fromkeys(known, plant)),
            stated=stated,
            scenario_costs=from_flags(ScenarioCostSettings, technologies=known, discount=discount),
        )
        if name in _SUMS:
            remarks = Remarks()
            return energy_model_tables.summed(series, settings, remarks, wanted) | remarks.frames()
        made = forecast_tables.analyse(series, settings, every_model=True, scenarios=wanted)
        if not data and made["forecasts"].empty:
            raise InputError(*skips_as_faults(made["skipped"], "method"))
        return made

    return run_analysis(name, prepared, options, analyse)
