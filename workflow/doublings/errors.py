"""The failures that users are told about, each with its exit code."""

import difflib
from collections.abc import Iterable


class DoublingsError(Exception):
    """One or more faults, each a line that says where, what, and what to do."""

    exit_code = 2

    def __init__(self, *faults: str) -> None:
        super().__init__("\n".join(faults))
        self.faults = faults


class InputError(DoublingsError):
    """A file, a setting or a flag cannot be right."""


class CheckFailed(DoublingsError):
    """A verification found a difference."""

    exit_code = 1


class RefreshHeld(DoublingsError):
    """A new vintage waits for a person to look at it."""

    exit_code = 3


class NotApplicable(Exception):
    """One method cannot use one series. The message is the reason in the `skipped` table."""


class DoublingsWarning(UserWarning):
    """Something a user should know about a result; commands print it to standard error."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them when none is near."""
    names = list(known)
    near = difflib.get_close_matches(word, names, n=1)
    if near:
        return f'Did you mean "{near[0]}"?'
    if not names:
        return "There is none to choose from."
    more = f" and {len(names) - 20} more" if len(names) > 20 else ""
    return f"Choose from: {', '.join(names[:20])}{more}."


def chosen(names: Iterable[str], known: Iterable[str], what: str) -> list[str]:
    """The names, once each, if all are known."""
    unique, choices = list(dict.fromkeys(names)), list(known)
    for name in unique:
        if name not in choices:
            raise InputError(f'There is no {what} "{name}". {suggestion(name, choices)}')
    return unique
