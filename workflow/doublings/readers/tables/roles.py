"""Which of several headers or labels takes each role, and what to tell the user of the choice."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from doublings.errors import InputError, Unfit, suggestion
from doublings.messages import Message
from doublings.readers.grid import Records
from doublings.readers.tables.column_names import column_flag
from doublings.readers.words.headers import ROLES, Header, plain_words, role_of
from doublings.readers.words.vocabulary import TECHNOLOGY_FAMILIES
from doublings.settings.reading import ReadOptions

AMOUNT_ROLES = ("production", "cumulative_production")
MAIN_ROLES = ("cost", "total_cost", *AMOUNT_ROLES)
"""The roles of which a table of series must have at least one."""


@dataclass(frozen=True)
class RoleChoice:
    """The header that takes each role, and its rivals."""

    found: dict[str, int]
    """The key of each role's header."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """The keys that could take a role for which none fits best. `found` has one of them."""


def check_roles(options: ReadOptions, file: str) -> None:
    """Refuse a `--column ROLE=NAME` whose role a series does not have."""
    for role in options.columns:
        if role not in ROLES:
            raise InputError(
                f'"{role}" is no column of a series. {suggestion(role, ROLES)}',
                kind="unknown-choice",
                at=file,
            )


def two_roles_error(name: str, first: str, second: str, file: str) -> InputError:
    """Make the refusal of a column or a row of this name that is to have two roles.

    If its name tells a cost from production, the other flag may be meant for another file.
    """
    fault = (
        f'"{name}" cannot be both {first} and {second}. Name another for one of them. A recipe '
        "joins costs and production from different sheets or files."
    )
    own = role_of(name)
    for fitting, other in ((first, second), (second, first)):
        costs = own == fitting == "cost" and other in AMOUNT_ROLES
        if costs or (own in AMOUNT_ROLES and fitting in AMOUNT_ROLES and other == "cost"):
            return Unfit("columns", fault, other, kind="column-in-two-roles", at=file)
    return InputError(fault, kind="column-in-two-roles", at=file)


def check_one_role_each(table: Records, found: Mapping[str, int]) -> None:
    """Refuse a column that is `found` for two roles."""
    for (first, column), (second, other) in combinations(found.items(), 2):
        if column == other:
            name = table.headers[column] or f"#{column + 1}"
            raise two_roles_error(name, first, second, table.grid.file)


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
    return [key for key, header in candidates.items() if header.rank == rank]


def _is_of_another_cost(amount: Header, cost: int, headers: Mapping[int, Header]) -> bool:
    """Tell whether an amount shares its subject with another cost than the chosen one."""
    words = set(amount.subject) - set(headers[cost].subject)
    others = (h for key, h in headers.items() if h.role == "cost" and key != cost)
    shared = set(amount.subject) & set(headers[cost].subject)
    return not shared and any(words & set(header.subject) for header in others)


def _may_be_error(error: Header, cost: Header | None) -> bool:
    """Tell whether a header is that of a cost's error. Beside "FR", "SD" is a name like it."""
    return cost is None or cost.role in ("cost", "total_cost") or len(error.text.strip()) > 3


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
        cost = found.get("cost", found.get("total_cost", -1))
        candidates = {
            key: header
            for key, header in free.items()
            if header.role == role and not (role in AMOUNT_ROLES and sure and header.doubt)
            if role != "cost_error" or _may_be_error(header, headers.get(cost))
        }
        if candidates and role not in taken:
            best = _best(role, candidates, technology)
            found[role] = best[0]
            # Where the best fit is in doubt, a worse one may be the right one, and is listed too.
            alike = [key for key, header in free.items() if header.role == role]
            paired = role in AMOUNT_ROLES and cost in headers and len(alike) > 1
            if len(best) > 1 or (paired and _is_of_another_cost(free[best[0]], cost, headers)):
                rivals[role] = alike if role in MAIN_ROLES else best
    return RoleChoice(found, rivals)


def _families(subject: Collection[str]) -> set[str]:
    return {TECHNOLOGY_FAMILIES[word] for word in subject if word in TECHNOLOGY_FAMILIES}


def technology_families(header: Header) -> set[str]:
    """Give the families of technologies that a header, a name or a title speaks of."""
    return _families(header.subject)


def different_technologies(one: Header, two: Header, advice: str) -> Message | None:
    """Write the warning that two headers are of different technologies, if they are."""
    first, second = technology_families(one), technology_families(two)
    if not (first and second and first.isdisjoint(second)):
        return None
    text = f'"{one.text}" and "{two.text}" seem to be of different technologies. {advice}'
    return Message(text, kind="different-technologies")


def doubt_warning(role: str, name: str, header: Header) -> Message:
    """Write the warning that the column of this name may not fit the role that it was given."""
    leave = "" if role == "cost" else f", and {column_flag(role, '')} leaves it out"
    return Message(
        f'"{header.text}" was taken as {role}, but {header.doubt}. '
        f"{column_flag(role, name)} confirms it{leave}.",
        kind="doubtful-column",
    )


def role_warnings(
    chosen: Mapping[str, tuple[str, Header]], settled: Collection[str]
) -> Iterator[Message]:
    """Warn of headers that may not fit their roles, or that are of different technologies.

    `chosen` has the name and header of each role in use. The `settled` roles were not guessed.
    """
    for role, (name, header) in chosen.items():
        if role not in settled and header.doubt:
            yield doubt_warning(role, name, header)
    for (role, (_, one)), (other, (_, two)) in combinations(chosen.items(), 2):
        guessed = role if other in settled else other
        advice = (
            f"{column_flag(guessed, '')} leaves out the one that was guessed, and "
            f"{column_flag(guessed, chosen[guessed][0])} confirms it."
        )
        if guessed not in settled and (warning := different_technologies(one, two, advice)):
            yield warning
