"""Inspects a quick look's files under the flags that fit each, and lists what was found."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict

import pandas as pd

from doublings.errors import InputError, Unfit
from doublings.prepare.sources.ingest import Input
from doublings.prepare.sources.shared_flags import read_with_fitting_flags
from doublings.readers.grid import Reading
from doublings.readers.inspection import SheetView, inspect_file
from doublings.readers.inspection_text import fault_in_brief
from doublings.readers.tables.column_view import listed_values
from doublings.settings.sources import Declarations
from doublings.tables.declaration import Row
from doublings.tables.frames import frame
from doublings.tables.inspection import COLUMNS, LABELS

_SAMPLE_WIDTH = 200


def _fitting_flags(read: Callable[[Declarations], Reading], declared: Declarations) -> Declarations:
    """Set aside the flags that name what a file lacks, even if it is then refused."""
    tried = [declared]

    def recorded(fewer: Declarations) -> Reading:
        tried.append(fewer)
        return read(fewer)

    try:
        return read_with_fitting_flags(recorded, declared).declared
    except InputError:
        return tried[-1]


def inspect_inputs(inputs: Mapping[str, Input]) -> dict[str, list[SheetView]]:
    """Describe each input's sheets. Among several files, a flag applies to those that it fits."""
    shared = [key for key, item in inputs.items() if not item.listed]
    views, unfit = {}, []
    for key, item in inputs.items():
        narrow = _fitting_flags if key in shared and len(shared) > 1 else None
        about = item.name, item.file, item.metadata, narrow
        try:
            views[key] = inspect_file(item.data, item.declared, *about)
        except Unfit as error:
            unfit.append(error)
            if not narrow or len(unfit) == len(shared):
                raise
            without = item.declared.model_copy(update={"sheet": None, "range": None})
            views[key] = inspect_file(item.data, without, *about)
    return views


def _rows(name: str, source: str, sheet: SheetView) -> Iterator[Row]:
    of_sheet = {
        "whole": not sheet.cut,
        "kind": sheet.declared.kind,
        "format": sheet.reading.format if sheet.reading else "",
        "fault": fault_in_brief(sheet.fault) if sheet.fault else "",
    }
    for number, table in enumerate(sheet.tables, 1):
        place = {"file": sheet.file, "sheet": sheet.sheet, "source": source}
        shared = place | {"table": number, "range": table.range}
        for label in table.labels if name == LABELS.name else ():
            own = {"row": label.number, "label": label.label, "series": label.series}
            samples = listed_values(label.samples, _SAMPLE_WIDTH)
            yield {**shared, **own, "samples": samples, **asdict(label.meaning)}
        for column in table.columns if name == COLUMNS.name else ():
            own = {"column": column.number, "header": column.header, "name": column.name}
            own |= {"title": table.title, "rows": table.size}
            samples = listed_values(column.samples, _SAMPLE_WIDTH)
            yield {**shared, **of_sheet, **own, "samples": samples, **asdict(column.meaning)}


def inspection_rows(name: str, files: Sequence[tuple[str, list[SheetView]]]) -> pd.DataFrame:
    """Make the table `columns` or `labels` of some files' sheets, each after its source's id."""
    rows = [row for source, views in files for view in views for row in _rows(name, source, view)]
    return frame(COLUMNS if name == COLUMNS.name else LABELS, rows)
