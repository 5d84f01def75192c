"""In a quick look at several files, each flag applies to the files that it fits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from doublings.errors import Unfit
from doublings.messages import Message
from doublings.readers.grid import Reading
from doublings.readers.tables.column_names import column_position
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.headers import role_of
from doublings.settings.sources import Declarations


@dataclass(frozen=True)
class FlaggedReading:
    """One file's reading under those of a quick look's flags that fit it."""

    reading: Reading
    unfit: list[Unfit]
    """The flags that were set aside for this file."""
    declared: Declarations
    """The declarations without those flags."""


def _without(declared: Declarations, unfit: Unfit) -> Declarations:
    value = getattr(declared, unfit.option)
    if isinstance(value, dict):
        return declared.model_copy(
            update={unfit.option: {key: entry for key, entry in value.items() if key != unfit.key}}
        )
    # A range is one of the sheet's.
    options = ("sheet", "range") if unfit.option == "sheet" else (unfit.option,)
    return declared.model_copy(update=dict.fromkeys(options))


def _with_fitting_positions(reading: Reading, declared: Declarations) -> Reading:
    """Refuse a column that is named by position, if its header gives it another role.

    Every file has a second column, but one that is headed as a cost is not production.
    """
    for role, name in declared.columns.items():
        header = reading.columns.get(role, "")
        both = {role, role_of(header)}
        if (
            column_position(name) is not None
            and "cost" in both
            and not both.isdisjoint(AMOUNT_ROLES)
        ):
            fault = f'The column {name} is "{header}", which is no {role}.'
            raise Unfit("columns", fault, role, kind="position-has-other-role")
    return reading


def read_with_fitting_flags(
    read: Callable[[Declarations], Reading], declared: Declarations
) -> FlaggedReading:
    """Call `read`, and set aside one flag after another until the rest fit the file."""
    unfit: list[Unfit] = []
    while True:
        try:
            return FlaggedReading(
                _with_fitting_positions(read(declared), declared), unfit, declared
            )
        except Unfit as error:
            fewer = _without(declared, error)
            if fewer == declared:
                raise
            declared = fewer
            unfit.append(error)


def faults_of_unused_flags(files: Iterable[FlaggedReading]) -> list[Message]:
    """List the faults of the flags that no file took."""
    by_file = [{(unfit.option, unfit.key): unfit for unfit in file.unfit} for file in files]
    return [
        fault
        for of_file in by_file
        for flag, unfit in of_file.items()
        if all(flag in other for other in by_file)
        for fault in unfit.faults
    ]
