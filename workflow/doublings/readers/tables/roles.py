"""Which of several headers or labels takes each role, and what to tell the user of the choice."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from doublings.errors import InputError, suggestion
from doublings.messages import Message
from doublings.readers.tables.column_names import column_flag
from doublings.readers.words.headers import ROLES, Header, plain_words
from doublings.readers.words.vocabulary import TECHNOLOGY_FAMILIES
from doublings.settings.reading import ReadOptions

AMOUNT_ROLES = ("production", "cumulative_production")


@dataclass(frozen=True)
class RoleChoice:
    """The header that takes each role, and its rivals."""

    found: dict[str, int]
    """The key of each role's header."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """The keys that fit a role equally well. `found` has the first."""


def check_roles(options: ReadOptions, file: str) -> None:
    """Refuse a `--column ROLE=NAME` whose role a series does not have."""
    for role in options.columns:
        if role not in ROLES:
            raise InputError(
                f'"{role}" is no column of a series. {suggestion(role, ROLES)}',
                kind="unknown-choice",
                at=file,
            )


def mentions_technology(header: str, technology: str | None) -> bool:
    """Tell whether a header has the technology's name among its words."""
    return bool(technology) and f" {plain_words(technology or '')} " in f" {plain_words(header)} "


def _noun(header: Header) -> str:
    """Give a header's words, for a cost without its brackets, which hold only the unit."""
    return plain_words(header.text.partition("(")[0] if header.role == "cost" else header.text)


def _best(role: str, candidates: dict[int, Header], technology: str | None) -> list[int]:
    candidates = {
        k: h for k, h in candidates.items() if mentions_technology(h.text, technology)
    } or candidates
    exact = [key for key, header in candidates.items() if _noun(header) == plain_words(role)]
    # Beside "cost", a "silicon price" is something else, but "price" may be the one.
    others = (header for key, header in candidates.items() if key not in exact)
    if exact and (role != "cost" or all(header.subject or header.rank for header in others)):
        candidates = {key: candidates[key] for key in exact}
    rank = min(header.rank for header in candidates.values())
    best = [key for key, header in candidates.items() if header.rank == rank]
    # The first is the one that advice names.
    return sorted(
        best,
        key=lambda key: not re.search("total|(?<!of )world", plain_words(candidates[key].text)),
    )


def choose_roles(
    headers: Mapping[int, Header],
    declared: Mapping[str, int],
    absent: Collection[str],
    technology: str | None,
) -> RoleChoice:
    """Choose each role's header: as declared, else the one that fits it best.

    `absent` has the roles that are to get none, and `technology` is the one that the user chose.
    """
    found, rivals = dict(declared), {}
    free = {k: h for k, h in headers.items() if k not in declared.values() and not h.misfit}
    # Of a table with columns for several technologies, only the chosen one's are in the running.
    if any(mentions_technology(header.text, technology) for header in free.values()):
        families = _families(plain_words(technology or "").split())
        free = {k: h for k, h in free.items() if not families or _families(h.subject) <= families}
    sure = declared.keys() & AMOUNT_ROLES or any(
        header.role in AMOUNT_ROLES and header.role not in absent and not header.doubt
        for header in free.values()
    )
    taken = {*found, *absent, *(["cost"] if "total_cost" in found else [])}
    for role in ROLES:
        candidates = {
            key: header
            for key, header in free.items()
            if header.role == role and not (role in AMOUNT_ROLES and sure and header.doubt)
        }
        if candidates and role not in taken:
            best = _best(role, candidates, technology)
            found[role] = best[0]
            if len(best) > 1:
                rivals[role] = best
    return RoleChoice(found, rivals)


def _families(subject: Collection[str]) -> set[str]:
    return {TECHNOLOGY_FAMILIES[word] for word in subject if word in TECHNOLOGY_FAMILIES}


def rival_columns_fault(role: str, what: str, shown: list[str], name: str) -> Message:
    """Write the fault that several columns or labels (`what`) fit one role.

    It lists those `shown`, and advises the one called `name`.
    """
    listed = ", ".join(f'"{text}"' for text in shown[:10])
    return Message(
        f"{len(shown)} {what} could be {role}: {listed}. Choose with {column_flag(role, name)}.",
        kind="rival-columns",
    )


def role_warnings(
    chosen: Mapping[str, tuple[str, Header]], settled: Collection[str], options: ReadOptions
) -> Iterator[Message]:
    """Warn of headers that may not fit their roles, or that are of different technologies.

    `chosen` has the name and header of each role in use. The `settled` roles were not guessed.
    """
    for role, (name, header) in chosen.items():
        if role in options.columns and header.misfit and role in ("cost", *AMOUNT_ROLES):
            if not (role == "cost" and header.role == "total_cost"):
                yield Message(
                    f'"{header.text}" was taken as {role} as declared, although {header.misfit}.',
                    kind="misfit-declared",
                )
        elif role in options.columns and role in AMOUNT_ROLES and header.role == "cost":
            yield Message(
                f'"{header.text}" was taken as {role} as declared, although it is a cost.',
                kind="misfit-declared",
            )
        elif role not in settled and header.doubt:
            leave = "" if role == "cost" else f", and {column_flag(role, '')} leaves it out"
            yield (
                Message(
                    f'"{header.text}" was taken as {role}, but {header.doubt}. '
                    f"{column_flag(role, name)} confirms it{leave}.",
                    kind="doubtful-column",
                )
            )
    for (role, (_, one)), (other, (_, two)) in combinations(chosen.items(), 2):
        first, second = _families(one.subject), _families(two.subject)
        if first and second and not first & second and not {role, other} <= set(settled):
            yield (
                Message(
                    f'"{one.text}" and "{two.text}" seem to be of different technologies. '
                    f"{column_flag(other, '')} leaves the second out.",
                    kind="different-technologies",
                )
            )
