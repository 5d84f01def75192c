"""The tables for modellers, of the technologies that the config names for them."""

from collections.abc import Mapping, Sequence

from doublings.analyses.energy_models.linearised import linearised
from doublings.analyses.energy_models.scenario_costs import scenario_costs, spending
from doublings.analyses.forecasts.forecast_tables import Run
from doublings.analyses.series import Remarks, Series, split_series
from doublings.errors import InputError, chosen
from doublings.settings.config import Settings
from doublings.settings.forecasts import Scenario
from doublings.tables.energy_models import LINEARISED, MODELLING
from doublings.tables.frames import Frames, frame, stacked


def named(settings: Settings) -> list[str]:
    return [*settings.scenario_costs.technologies, *settings.linearise]


def summed(
    series: Sequence[Series],
    settings: Settings,
    remarks: Remarks,
    scenarios: Mapping[str, Scenario] | None = None,
) -> Frames:
    """`scenario_costs` and `scenario_differences`, from the very paths that `paths` lists."""
    wanted = [one for one in series if one.technology in settings.scenario_costs.technologies]
    run, spent = Run.of(series, settings, scenarios=scenarios, all_paths=True), []
    for one in wanted:
        drawn = run.series(one, remarks).drawn
        spent.append({paths.key["scenario"]: spending(paths) for paths in drawn})
        if not drawn or one.experience[-1] != one.experience[-1]:
            raise InputError(
                f"{one.technology} cannot be summed: it has no forecast of production.",
                kind="no-production-forecast",
            )
    return scenario_costs(wanted, spent, settings, remarks)


def analyse(prepared: Frames, settings: Settings, strict: bool = True) -> Frames:
    """Unless `strict`, what cannot be worked out has no rows."""
    made, remarks = {table.name: frame(table, []) for table in MODELLING.tables}, Remarks()
    series = split_series(prepared) if named(settings) else []
    known = {one.technology: one for one in series}
    try:
        chosen(settings.linearise, known, "technology, as linearise has it,")
        rows = [
            piece
            for name, wanted in sorted(settings.linearise.items())
            for piece in linearised(known[name], wanted, settings, remarks)
        ]
        made[LINEARISED.name] = stacked(LINEARISED, rows)
        if chosen(
            settings.scenario_costs.technologies, known, "technology, as scenario_costs has it,"
        ):
            said = Remarks()
            made |= summed(series, settings, said)
            # The forecast's own stage has said all that concerns a single series.
            remarks.notes += [note for note in said.notes if not note.technology]
    except InputError:
        if strict:
            raise
    return made | {"notes": remarks.frames()["notes"]}
