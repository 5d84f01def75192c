"""The labels of a long or wide table's values, and which of them takes each role."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from doublings.messages import Message
from doublings.readers.tables.column_names import fold_name
from doublings.readers.tables.roles import choose_roles, role_warnings
from doublings.readers.words.headers import NUMBER_ROLES, Header, parse_header, role_of
from doublings.settings.reading import ReadOptions

SeriesName = tuple[str, str]
"""The technology and the entity."""


def _spelling_key(text: str) -> str:
    return fold_name(text).strip(".*")


@dataclass(frozen=True)
class ValueLabel:
    """What a value is, and of which series."""

    series: SeriesName
    parameter: str
    quantity: str
    """The parameter without the parts that name the technology."""
    unit: str
    origin: SeriesName | None = None
    """The series that the file gives it, if it was moved. It keeps moved labels apart."""

    @property
    def name(self) -> str:
        """The quantity, or the unit if there is none."""
        return self.quantity or self.unit

    @property
    def statement(self) -> str:
        """The quantity and its unit, as a column's header would put them."""
        return f"{self.quantity} ({self.unit})" if self.quantity and self.unit else self.name

    @property
    def key(self) -> str:
        """A text that is the same for two spellings of one parameter."""
        return _spelling_key(self.name)

    def moved_to(self, series: SeriesName) -> "ValueLabel":
        """Give the label to another series."""
        return replace(self, series=series, origin=self.origin or self.series)

    def answers_to(self, name: str) -> bool:
        """Tell whether a user who typed this name means this label."""
        texts = (self.parameter, self.name, self.statement)
        return _spelling_key(name) in set(map(_spelling_key, texts)) - {""} or name in texts


def names_of_labels(
    labels: Collection[ValueLabel], everyone: Iterable[ValueLabel]
) -> tuple[str, ...]:
    """Give the names that pick these labels: one if it can be, and a whole path where it must."""
    names = {label.key: label.name for label in reversed(list(labels))}
    others = (label for label in everyone if label not in labels)
    if len(names) == 1 and any(label.key in names for label in others):
        names = {_spelling_key(label.parameter): label.parameter or label.name for label in labels}
    return tuple(names.values())


def _qualifies(part: str) -> bool:
    """Tell whether a part of a path only qualifies the quantity, as in `Capacity|Additions`."""
    header = parse_header(part)
    return header.named and not header.subject and header.role in NUMBER_ROLES


def label_of(technology: str, entity: str, parameter: str, unit: str) -> ValueLabel:
    """Make a value's label from its cells.

    IAMC writes the quantity and the technology as one path, which is taken apart: `Capital
    Cost|Electricity|Wind`.
    """
    parts = [part.strip() for part in parameter.split("|")]
    first = next((part for part in parts if parse_header(part).named), parts[0])
    quantity = [part for part in parts if part == first or _qualifies(part)]
    name = "|".join(filter(None, [technology, *(part for part in parts if part not in quantity)]))
    return ValueLabel((name, entity), parameter, " ".join(quantity), unit)


def named_by_subject(labels: list[ValueLabel]) -> dict[ValueLabel, ValueLabel]:
    """Map labels such as "Solar (USD/kW)" and "Wind (USD/kW)" to labels of a series each."""
    nounless = all(
        role_of(label.statement) == "cost" and not parse_header(label.statement).named
        for label in labels
    )
    if not nounless or any(label.series[0] for label in labels) or len(labels) < 2:
        return {}
    return {
        label: replace(label, series=(re.sub(r"\s*[(\[].*", "", label.quantity), label.series[1]))
        for label in labels
    }


def as_one_technology(parts: Collection[set[ValueLabel]]) -> dict[ValueLabel, ValueLabel]:
    """Map the labels of a sum's parts to the first part's technology, if each part is of one."""
    names = [{label.series[0] for label in part} for part in parts]
    if len(parts) < 2 or any(len(of_part) > 1 for of_part in names):
        return {}
    [technology] = names[0]
    return {x: x.moved_to((technology, x.series[1])) for part in parts for x in part}


def as_one_series(declared: Mapping[str, set[ValueLabel]]) -> dict[ValueLabel, ValueLabel]:
    """Map the labels that the user names one by one to one series, whatever their paths say."""
    if len(declared) < 2 or any(len({x.series for x in group}) > 1 for group in declared.values()):
        return {}
    first = declared.get("cost") or next(iter(declared.values()))
    series = next(iter(first)).series
    return {label: label.moved_to(series) for group in declared.values() for label in group}


@dataclass(frozen=True)
class LabelChoice:
    """The role that each label in use takes, and the ties and doubts of that choice."""

    roles: dict[ValueLabel, str]
    rivals: dict[SeriesName, tuple[str, list[ValueLabel]]]
    """A role and its labels, for each series in which several fit it."""
    warnings: list[Message]


def _meaning(group: list[ValueLabel]) -> Header:
    """Parse the labels of one parameter, whose rows may differ in unit."""
    statements = [label.statement for label in group]
    return parse_header(next((text for text in statements if role_of(text)), statements[0]))


def choose_labels(
    labels: list[ValueLabel], declared: Mapping[str, set[ValueLabel]], options: ReadOptions
) -> LabelChoice:
    """Give each series' parameters their roles, as a table's columns would get them.

    A strict reading gets the `declared` labels alone.
    """
    by_series: dict[SeriesName, dict[str, list[ValueLabel]]] = {}
    for label in () if options.strict else labels:
        by_series.setdefault(label.series, {}).setdefault(label.key, []).append(label)
    roles, rivals, warnings = dict[ValueLabel, str](), {}, list[Message]()
    for series, parameters in by_series.items():
        groups = list(parameters.values())
        headers = {key: _meaning(group) for key, group in enumerate(groups)}
        named = {
            role: key
            for role, of_role in declared.items()
            for key, group in enumerate(groups)
            if not of_role.isdisjoint(group)
        }
        picked = choose_roles(headers, named, options.columns, options.technology)
        found = {role: key for role, key in picked.found.items() if role in NUMBER_ROLES}
        for role, key in found.items():
            if role not in declared:
                roles |= dict.fromkeys(groups[key], role)
            if role in picked.rivals:
                rivals[series] = role, [groups[rival][0] for rival in picked.rivals[role]]
        chosen = {role: (groups[key][0].name, headers[key]) for role, key in found.items()}
        warnings += role_warnings(chosen, declared)
    roles |= {label: role for role, of_role in declared.items() for label in of_role}
    return LabelChoice(roles, rivals, list(dict.fromkeys(warnings)))
