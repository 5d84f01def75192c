"""A series' scenarios from files, as scenarios of the config."""

from collections.abc import Collection, Iterator

from doublings.analyses.forecasts.doubts import scenario_warning
from doublings.analyses.series import Plan, Series
from doublings.errors import InputError, suggestion
from doublings.messages import Message
from doublings.settings.config import Settings
from doublings.settings.forecasts import EXPECTED, Course, ForecastSettings, Scenario
from doublings.settings.stated import part_name
from doublings.tables.display import amount

_APART = 1.25


def check_labels(labels: Collection[str], settings: ForecastSettings) -> None:
    """`labels` are the names of the scenarios in files."""
    own = {EXPECTED, *settings.model_copy(update={"scenario": None}).named_scenarios()}
    for label in own & set(labels):
        raise InputError(
            f'A scenario file has "{label}", a name that is taken. Rename it there.',
            kind="scenario-name-taken",
        )
    if settings.scenario and settings.scenario not in (known := [*sorted(own), *labels]):
        raise InputError(
            f'there is no scenario "{settings.scenario}". {suggestion(settings.scenario, known)}',
            kind="unknown-choice",
            at="config/config.yaml, forecast",
        )


def _timed(one: Series, plan: Plan) -> dict[int, float]:
    """By year. A file's total is that at a year's end, and so at the next one's start."""
    late = plan.quantity == "experience" and one.timing == "start" and not plan.component
    return {year + late: amount for year, amount in plan.amounts}


def _overtaken(one: Series, plan: Plan) -> dict[int, float]:
    """Later years whose experience the series already has."""
    if plan.component or plan.quantity != "experience":
        return {}
    return {
        y: z for y, z in _timed(one, plan).items() if y > one.year[-1] and z < one.experience[-1]
    }


def with_plans(settings: Settings, one: Series) -> Settings:
    courses: dict[str, dict[str, Course]] = {}
    for plan in one.plans:
        name = part_name(one.technology, plan.component) if plan.component else one.technology
        table = _timed(one, plan) | dict.fromkeys(_overtaken(one, plan), one.experience[-1])
        if plan.quantity == "experience":
            table = {year: own for year, own in table.items() if own > 0}
        if not table:
            continue
        courses.setdefault(plan.scenario, {})[name] = Course.model_validate({plan.quantity: table})
    if not courses:
        return settings
    scenarios = {label: Scenario(technologies=own) for label, own in courses.items()}
    section = settings.forecast.model_copy(
        update={"scenarios": settings.forecast.scenarios | scenarios}
    )
    return settings.model_copy(update={"forecast": section})


def plan_doubts(one: Series) -> Iterator[Message]:
    """Where a file's figures do not continue the series'."""
    for plan in one.plans:
        label, unit = plan.scenario, one.production_unit
        own = dict(zip(one.year, getattr(one, plan.quantity), strict=True))
        if plan.quantity == "experience" and one.timing == "start":
            closing = dict(zip(one.year, one.experience + one.production, strict=True))
            own = closing | dict(zip(one.year - 1, one.experience, strict=True))
        shared = [(year, value) for year, value in plan.amounts if own.get(year, 0) > 0]
        for year, value in shared[-1:] if not plan.component else ():
            if not 1 / _APART <= value / own[year] <= _APART:
                yield scenario_warning(
                    label,
                    f"{amount(value, unit)} in {year}, where the series has "
                    f"{amount(own[year], unit)}. Do both count the same thing, in the same region?",
                    kind="scenario-disagrees-with-series",
                )
        if passed := _overtaken(one, plan):
            early = one.timing == "start"
            yield scenario_warning(
                label,
                f"less for {max(passed) - early} than the "
                f"{amount(one.experience[-1], unit)} that had been made by "
                f"{one.year[-1] - early:g}. Experience stands still until then.",
                kind="scenario-behind-series",
            )
