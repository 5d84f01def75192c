"""All that a study is told of the future: stated values, scenario files and others' projections."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from doublings.errors import InputError, a_few_of_each
from doublings.messages import Message
from doublings.prepare.scenarios.projections import projected
from doublings.prepare.scenarios.scenario_files import Follower, matched, plan_of
from doublings.prepare.scenarios.stated_values import stated_series
from doublings.prepare.sources.ingest import Input, notes_of, read_input
from doublings.readers.tables.rows import PROJECTIONS_LEFT_OUT
from doublings.settings.money import MoneySettings
from doublings.settings.sources import FUTURE_KINDS
from doublings.settings.stated import Stated
from doublings.tables.energy_models import PLANS
from doublings.tables.forecasts import PROJECTED
from doublings.tables.frames import Frames, frame, merge
from doublings.tables.series import LINEAGE, NOTES, SERIES, STEPS

_LABELS = ["technology", "production_unit", "cost_per", "currency", "price_year"]


def _followers(rows: pd.DataFrame, stated: Mapping[str, Stated]) -> dict[str, Follower]:
    labels = rows[_LABELS].assign(price_year=pd.to_numeric(rows["price_year"], errors="coerce"))
    found = [Follower(*row) for row in labels.drop_duplicates("technology").to_numpy().tolist()]
    found += [
        Follower(product, part.unit or own.unit or "", component=name)
        for product, own in stated.items()
        for name, part in own.components.items()
    ]
    return {own.name: own for own in found}


@dataclass(frozen=True)
class Futures:
    inputs: Mapping[str, Input]
    ingested: Frames
    """`indices`, `rates` and `notes`."""
    observations: pd.DataFrame
    """In the results' money."""
    money: MoneySettings
    keep_own: bool = False
    """As in a quick look, where stated money stays, and one series takes a file's only one."""

    def read(self, stated: Mapping[str, Stated], units: Sequence[str] = ()) -> Frames:
        """The stated rows of `series`, `plans`, `projected`, `notes`, `lineage` and `steps`."""
        tables = (SERIES, PLANS, PROJECTED, NOTES, LINEAGE, STEPS)
        parts = [{table.name: frame(table, []) for table in tables}]
        costed = self.observations.reindex(columns=[*_LABELS, "cost", "source"]).dropna()
        money = None if self.keep_own else self.money
        known = costed["technology"].unique().tolist()
        parts += stated_series(stated, known, self.ingested, money, units)
        followers = _followers(pd.concat([costed, merge(parts)["series"]]), stated)
        for source, item in self.inputs.items():
            if item.declared.kind in FUTURE_KINDS:
                parts += self._of_file(source, item, followers)
            elif item.declared.kind == "series":
                own = costed["technology"][costed["source"] == source].unique()
                parts += self._marked(source, item, {name: followers[name] for name in own})
        made = merge(parts)
        keys = ["technology", "component", "scenario"]
        owners = made["plans"].drop_duplicates([*keys, "source"])
        for row in owners[owners.duplicated(keys)][:1].itertuples():
            raise InputError(
                f'another file has the scenario "{row.scenario}" for {row.technology} too. '
                "Rename one, or leave it out.",
                kind="scenario-name-taken",
                at=self.inputs[row.source].file,
            )
        return made | {"notes": made["notes"].drop_duplicates(ignore_index=True)}

    def _of_file(
        self, source: str, item: Input, followers: dict[str, Follower]
    ) -> Iterator[Frames]:
        reading, costs = read_input(item, source), item.declared.kind == "projections"
        wanted = {name: own for name, own in followers.items() if not (costs and own.component)}
        pairs, notes = matched(
            reading.rows, item.declared.map, wanted, item.name if self.keep_own else ""
        )
        if faults := [fault for _, rows in pairs for fault in rows["fault"].unique() if fault]:
            raise InputError(*a_few_of_each(faults))
        yield {"notes": frame(NOTES, [*notes_of(item.file, reading), *notes])}
        for follower, rows in pairs:
            if costs:
                yield projected(follower, rows, self.money, self.ingested)
            else:
                yield from (
                    plan_of(follower, own) for _, own in rows.groupby("scenario", sort=False)
                )

    def _marked(self, source: str, item: Input, followers: dict[str, Follower]) -> Iterator[Frames]:
        """The rows that a file of series marks. They stop no run, since no fit rests on them."""
        notes = self.ingested["notes"]
        if not ((notes["kind"] == PROJECTIONS_LEFT_OUT) & (notes["place"] == item.file)).any():
            return
        try:
            rows = marked_rows(item, source)
            for name, own in rows[rows["technology"].isin(list(followers))].groupby("technology"):
                yield projected(followers[name], own, self.money, self.ingested)
        except InputError as error:
            text = f"Its projections are not set against ours. {error.faults[0]}"
            message = Message(text, kind="projections-not-compared", at=item.file)
            yield {"notes": frame(NOTES, [{"level": "note", "message": message}])}


def marked_rows(item: Input, source: str) -> pd.DataFrame:
    """Those that reading it as a history leaves out, whatever years are selected."""
    whole = item.declared.model_copy(update={"years": None, "exclude": (), "corrections": ()})
    past, every = (
        read_input(
            replace(item, declared=whole.model_copy(update={"projections": how})), source
        ).rows
        for how in (whole.projections, "keep")
    )
    keys = ["technology", "year", "cost_lines", "cost_cell"]
    seen = pd.MultiIndex.from_frame(every[keys]).isin(pd.MultiIndex.from_frame(past[keys]))
    return every[~seen].assign(scenario="")
