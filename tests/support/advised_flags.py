"""The flags that a message advises, as a user would copy them out of it."""

import re
import shlex
from itertools import pairwise

_FLAG = re.compile(r"""(--[a-z][a-z-]*)(?: ("[^"]*"|'[^']*'|(?!--)[^\s,;]+))?""")
_PLACEHOLDER = re.compile(r"(.*=)?(HEADER|LABEL|VALUE|NAME|CODE|YEAR|NUMBER)")


def flags_in(message):
    """List each flag that a message names, with the word after it."""
    return [
        (flag, shlex.split(value)[0] if value[:1] in ('"', "'") else value.rstrip("."))
        for flag, value in _FLAG.findall(message)
    ]


def has_placeholder(value):
    """Tell whether the user must put a name of their own into a flag's value."""
    return bool(_PLACEHOLDER.fullmatch(value))


def advised_again(arguments, messages):
    """List the messages that name a flag of these arguments, with the value that it was given."""
    given = {pair for pair in pairwise([*arguments, "--"]) if pair[0].startswith("--")}
    switches = {flag for flag, value in given if value.startswith("--")}
    return [
        message
        for message in messages
        if any(pair in given or pair[0] in switches for pair in flags_in(message))
    ]
