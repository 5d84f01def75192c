"""How a function of `doublings.api` declares its command.

The function's signature and docstring are the whole declaration:

- Each keyword is a flag of the same name, with the keyword's type and default. A sequence is a
  flag that may be repeated. `Annotated[..., Flag(...)]` says what differs from that.
- The text before `Args:` is the command's help, and each entry there is a flag's. In them,
  `` `lifetime=` `` is shown as `--lifetime`, and what follows "In Python," is left out.
- `*data` is the command's files, and `**options` gives it the flags of `InputOptions`.

`doublings --help` imports every quick look's module. So such a module imports pandas, numpy and
the layers below only inside its functions.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Flag:
    """What a keyword's name, type and docstring do not tell of its flag.

    Attributes:
        metavar: What stands for the value in the help, such as `FIRST:LAST`.
        name: The flag, where it is not the keyword with dashes. Two keywords may share a flag.
        parse: Makes the keyword's value from the flag's texts, one for each time it was given.
        hint: A sentence for the command's help alone, such as an example of what `parse` takes.
            In it, `{methods}` and `{models}` list the fits and models, a study's plugins included.
        type: The type on the command line, where the keyword's would mislead.
        minimum: The least number that the command takes.
        last_counts: Whether only the last of several counts, so that the help does not offer to
            repeat the flag.
        quick_look_only: For a key of `InputOptions`, whether `doublings add` lacks it.
    """

    metavar: str | None = None
    name: str | None = None
    parse: Callable[[list[str]], Any] | None = None
    hint: str = ""
    type: Any = None
    minimum: int | None = None
    last_counts: bool = False
    quick_look_only: bool = False


@dataclass(frozen=True)
class Implied:
    """Marks a keyword that has no flag, since the command works out its value.

    Attributes:
        value: Gives that value, from the command's files and the keywords that its flags set.
    """

    value: Callable[[Sequence[Path], Mapping[str, Any]], Any]


@dataclass(frozen=True)
class QuickLook:
    """A function that is also a command.

    Attributes:
        function: The function.
        example: The arguments in the example that ends the command's help.
        needs_file: Whether the command refuses to run without a file.
        annotations: The function's annotations as written, with each `Flag` and `Implied`.
        only_reads: Whether the command lacks the shared flags of results, as `doublings add` does.
    """

    function: Callable[..., Any]
    example: str
    needs_file: bool
    annotations: Mapping[str, Any]
    only_reads: bool = False


QUICK_LOOKS: dict[str, QuickLook] = {}
"""Every function that is marked with `quick_look`, by name."""


def quick_look(
    example: str, needs_file: bool = True, only_reads: bool = False
) -> Callable[[_Function], _Function]:
    """Mark a function as a quick look. Once `doublings.api.__all__` lists it, it is a command.

    The function gives its table through `doublings.api.looks.result_table`, which names the
    table for the command. It is not wrapped, and `help()` shows its types without the flags.

    Args:
        example: The arguments in the example that ends the command's help.
        needs_file: Whether the command refuses to run without a file.
        only_reads: Whether the command lacks the shared flags of results, such as `--money`.
    """

    def register(function: _Function) -> _Function:
        written = function.__annotations__
        QUICK_LOOKS[function.__name__] = QuickLook(
            function, example, needs_file, written, only_reads
        )
        function.__annotations__ = {name: split_annotation(a)[0] for name, a in written.items()}
        return function

    return register


def split_annotation(annotation: Any) -> tuple[Any, Flag | Implied]:
    """Give a keyword's type, and how the command line sets the keyword.

    Args:
        annotation: A type, or `Annotated` with a type and one `Flag` or `Implied`.
    """
    if get_origin(annotation) is not Annotated:
        return annotation, Flag()
    plain, marker = get_args(annotation)
    return plain, marker
