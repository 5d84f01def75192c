"""Turns a guessed reading into strict options, which give the same rows and guess nothing."""

from collections.abc import Callable
from typing import TypeVar

from doublings.errors import InputError
from doublings.readers.grid import Reading
from doublings.readers.tables.column_names import column_position
from doublings.settings.reading import ReadOptions

Options = TypeVar("Options", bound=ReadOptions)


def pinned_options(read: Callable[[Options], Reading], options: Options) -> Options | None:
    """Give strict options under which `read` gives the rows that it gives under `options`.

    None means that strict terms cannot say how the file is read. The result is a copy of `options`,
    of the same class. A file that `options` cannot read raises its fault.
    """
    guessed = read(options)
    update = {"strict": True, "columns": guessed.columns | options.columns}
    pinned = options.model_copy(update=update)
    try:
        return pinned if read(pinned).rows.equals(guessed.rows) else None
    except InputError:
        return None


def headers_by_position(reading: Reading, options: ReadOptions) -> dict[str, str]:
    """Give the header that stands at each position, such as `#3`, by which `options` name a column.

    `reading` was made under these options. If another edition gives other headers, its columns may
    have moved.
    """
    return {
        name: reading.columns.get(role, "")
        for role, name in options.columns.items()
        if isinstance(name, str) and column_position(name) is not None
    }
