"""Drafts the strict terms by which a source is read, and carries them over to a new edition.

A drafted key changes only where the two editions themselves differ: both are guessed at by today's
code, and the drafts compared. So a better guesser changes no number.
"""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from doublings.errors import InputError, Unfit
from doublings.messages import Message
from doublings.prepare.sources.ingest import Input, read_input
from doublings.readers.grid import Reading
from doublings.readers.pinning import headers_by_position, pinned_options
from doublings.readers.tables.column_names import column_flag, column_position, same_name
from doublings.readers.words.headers import NUMBER_ROLES
from doublings.settings.sources import Source
from doublings.settings.vintages import Drafting
from doublings.study.edition_headers import EditionHeaders, differs_only_in_measure
from doublings.study.terms import (
    COLUMN,
    Terms,
    drafted_terms,
    given_terms,
    names_in,
    terms_of,
    with_terms,
)

_CHOOSE_THE_TABLE = {"format", "sheet", "range", "technology", "entity", "where", "further"}
"""The keys on which every guess rests. If the user changes one, all is drafted anew."""
_ALTERNATIVES = (
    {f"{COLUMN}{role}" for role in ("cost", "total_cost", "cumulative_average")},
    {f"{COLUMN}{role}" for role in ("production", "cumulative_production")},
)
_NOT_DRAFTED = ("indices", "rates", "factors")
"""The kinds of source whose readers take no strict terms."""


@dataclass(frozen=True)
class EarlierTerms:
    """How a source has been read so far."""

    entry: Source
    drafting: Drafting
    last: Input | None
    """The vintage that was read so, if its bytes are on this machine."""


@dataclass(frozen=True)
class SettledTerms:
    """How an edition is to be read."""

    entry: Source
    drafting: Drafting | None
    guessing: Source
    """The entry with its columns and the user's keys, under which the file states the rest."""
    notes: list[Message] = field(default_factory=list)
    guessed: Reading | None = None
    """The reading that the terms were drafted from, if the columns were guessed for it."""
    doubts: list[Message] = field(default_factory=list)
    """The warnings on what was guessed. A strict reading does not repeat them."""


def without_displaced(terms: Terms, newer: Terms) -> Terms:
    """Leave out the columns whose header, or whose part as the cost, `newer` ones have taken."""
    named = {key: value for key, value in newer.items() if key.startswith(COLUMN) and value}
    headers = [name for value in named.values() for name in names_in(value)]
    costs = _ALTERNATIVES[0] if named.keys() & _ALTERNATIVES[0] else set()

    def is_displaced(key: str) -> bool:
        names = names_in(terms[key]) if key.startswith(COLUMN) else []
        taken = any(same_name(name, header) for name in names for header in headers)
        return key not in newer and (taken or (key in costs and bool(names)))

    return {key: value for key, value in terms.items() if not is_displaced(key)}


def _layout_in(terms: Terms) -> Terms:
    """Keep the terms that say where the figures are, and not what the file states of them."""
    return {k: v for k, v in terms.items() if k.startswith(COLUMN) or k in _CHOOSE_THE_TABLE}


def guessing_entry(entry: Source, drafting: Drafting | None) -> Source:
    """Copy an entry so that its file says its own money and units, where the user has not."""
    if not drafting:
        return entry
    return with_terms(
        entry, _layout_in(drafted_terms(entry, drafting)) | given_terms(entry, drafting)
    )


def _read(item: Input, entry: Source) -> Reading:
    return read_input(replace(item, declared=entry), item.name)


def _draft(item: Input, entry: Source, no_more_figures: bool = False) -> Terms | None:
    """Draft strict terms for a file under an entry, or give None if they cannot say its reading.

    The entry's columns stay as it names them. With `no_more_figures`, it gets no other columns of
    costs or production.
    """
    terms = terms_of(entry)
    if entry.strict or entry.kind in _NOT_DRAFTED:
        _read(item, entry)
        return terms if entry.strict else None
    roles = NUMBER_ROLES if no_more_figures and entry.kind == "series" else ()
    left_out = {f"{COLUMN}{role}": "" for role in roles if role not in entry.columns}
    pinned = pinned_options(lambda under: _read(item, under), with_terms(entry, terms | left_out))
    if pinned is None:
        return None
    draft = {key: value for key, value in terms_of(pinned).items() if key not in left_out}
    return draft | {key: value for key, value in terms.items() if key.startswith(COLUMN)}


def _shown(value: object) -> str:
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)


@dataclass
class Drafter:
    """Settles the terms of one edition of a source."""

    item: Input
    entry: Source
    """The edition's entry, with only the keys that the user gave, now or before."""
    earlier: EarlierTerms | None
    command: str
    """The `doublings add` that advice completes with a flag."""
    named_now: Collection[str] = ()
    """The roles that this very command names. A header of theirs must be there as it is."""
    confirms_positions: bool = False
    """Whether those roles were named with this edition in view, as a flag is and a recipe not."""

    @cached_property
    def _headers(self) -> EditionHeaders:
        return EditionHeaders(replace(self.item, declared=self.entry))

    @cached_property
    def _stored(self) -> Terms:
        return terms_of(self.earlier.entry) if self.earlier else {}

    @cached_property
    def _changed(self) -> set[str]:
        """The keys that the user now states otherwise than before, or no longer."""
        now = terms_of(self.entry)
        before = given_terms(self.earlier.entry, self.earlier.drafting) if self.earlier else {}
        # To state what was drafted changes nothing, but to ask for `strict` ends all drafting.
        drafted = {key: value for key, value in self._stored.items() if key != "strict"}
        stated = {key for key in now if now[key] not in (before.get(key), drafted.get(key))}
        return stated | (before.keys() - now.keys())

    def settle(self, same_bytes: bool = False) -> SettledTerms:
        """Give the edition's terms, or refuse it where its headers have moved.

        `same_bytes` says that it is the very vintage that the earlier terms are of.
        """
        earlier, given = self.earlier, terms_of(self.entry)
        if earlier and earlier.entry.kind != self.entry.kind:
            earlier = None
        if earlier and same_bytes and not self._changed:
            return self._settled(self._stored, given, given, [])
        kept = self._kept_layout(earlier)
        layout, guessed = self._fitting(kept | given, kept.keys())
        given = {key: layout[key] for key in given}
        figures_named = any(self._changed & roles for roles in _ALTERNATIVES)
        before = self._earlier_draft(earlier) if kept else None
        if isinstance(guessed, InputError):
            # Today's guesser may refuse both editions, which the stored terms still read.
            if not (kept and earlier and earlier.last) or before is not None or self._changed:
                raise guessed
            return self._settled(self._stored, given, layout, [])
        draft = _draft(self.item, with_terms(self.entry, layout), bool(kept) and not figures_named)
        if draft is None:
            return self._settled(layout, given, layout, self._unpinned_notes(guessed))
        if before is not None:
            same = (draft.keys() | self._stored.keys()) - self._changed - layout.keys()
            same = {key for key in same if draft.get(key) == before.get(key)}
            draft = {key: value for key, value in draft.items() if key not in same}
            draft |= {key: self._stored[key] for key in same & self._stored.keys()}
        return self._settled(draft, given, layout, [], guessed, anew=not kept)

    def _kept_layout(self, earlier: EarlierTerms | None) -> Terms:
        """Give the drafted format, sheet and columns that the user's changes leave standing."""
        if not earlier or self._changed & {*_CHOOSE_THE_TABLE, "strict"}:
            return {}
        given = terms_of(self.entry)
        kept = _layout_in(drafted_terms(earlier.entry, earlier.drafting))
        kept = without_displaced(kept, {key: given[key] for key in self._changed & given.keys()})
        open_again = {key for roles in _ALTERNATIVES if self._changed & roles for key in roles}
        return {key: value for key, value in kept.items() if key not in open_again | given.keys()}

    @staticmethod
    def _earlier_draft(earlier: EarlierTerms | None) -> Terms | None:
        """Draft the last vintage's terms again with today's code, if that can be done."""
        if earlier and earlier.last and isinstance(entry := earlier.last.declared, Source):
            with suppress(InputError):
                return _draft(earlier.last, guessing_entry(entry, earlier.drafting), True)
        return None

    def _fitting(
        self, terms: Terms, drafted: Collection[str]
    ) -> tuple[Terms, Reading | InputError]:
        """Follow a drafted sheet that was renamed, and headers that state other money or units.

        Give those terms with their reading or its fault. A header that is gone is refused.
        """
        try:
            return terms, _read(self.item, with_terms(self.entry, terms))
        except InputError as error:
            if (
                isinstance(error, Unfit)
                and error.option == "sheet"
                and "sheet" in {*drafted} & {*terms}
            ):
                return self._fitting({k: v for k, v in terms.items() if k != "sheet"}, drafted)
            followed = self._with_headers_followed(terms) if self.earlier else terms
            return (terms, error) if followed == terms else self._fitting(followed, drafted)

    def _with_headers_followed(self, terms: Terms) -> Terms:
        last = self.earlier.last if self.earlier else None
        before, followed, gone = EditionHeaders(last) if last else None, dict(terms), []
        for key in (key for key in terms if key.startswith(COLUMN) and self._headers.names):
            role, names = key.removeprefix(COLUMN), names_in(terms[key])
            for index, name in enumerate(names if role not in self.named_now else ()):
                unseen = (
                    before
                    and not before.has(name)
                    and terms[key] == terms_of(before.item.declared).get(key)
                )
                if column_position(name) is not None or self._headers.has(name) or unseen:
                    continue
                found = None if self.entry.strict else self._headers.successor_of(name, before)
                gone += [] if found else [(role, name)]
                names[index] = found or name
                followed[key] = names if len(names) > 1 else names[0]
        if gone:
            were = " and ".join(f'"{name}", which was {role}' for role, name in gone)
            flags = " ".join(f"--column {role}=HEADER" for role, _ in gone)
            raise InputError(
                f"the new edition has no header {were}. `{self.command} {flags}` says where that "
                f"is now, and an empty HEADER leaves it out.{self._headers.in_brief()}",
                kind="header-gone",
                at=self.item.file,
            )
        return followed

    def _unpinned_notes(self, reading: Reading) -> list[Message]:
        if self.entry.kind in ("indices", "rates") and reading.format != "plain":
            return []
        text = (
            "Strict terms cannot say how it is read, so each run reads its headers anew. Look at "
            "`doublings diff` after an upgrade."
        )
        return [Message(text, kind="not-stored-strictly")]

    def _refuse_moved_columns(self, entry: Source, headers: dict[str, str]) -> None:
        """Refuse positions that have other headers now, with one command that settles them all."""
        recorded = self.earlier.drafting.headers if self.earlier else {}
        moves, flags = list[str](), list[str]()
        for role in entry.columns:
            names = entry.names_of(role)
            if role in self.named_now and self.confirms_positions:
                # Nothing of a refused command is stored, so the next one needs these again.
                flags += [column_flag(role, name) for name in names or ("",)]
                continue
            moved = {}
            for name in names if f"{COLUMN}{role}" not in self._changed else ():
                was, now = recorded.get(name), headers.get(name, "")
                if was is None or same_name(was, now) or differs_only_in_measure(was, now):
                    continue
                moved[name] = was if was and self._headers.has(was) else "HEADER"
                moves.append(
                    f'{role} is the column {name}, which was headed "{was}" and is headed "{now}"'
                )
            if moved:
                flags += [column_flag(role, moved.get(name, name)) for name in names]
        if moves:
            raise InputError(
                f"{'; '.join(moves)}. `{self.command} {' '.join(flags)}` says where "
                f"{'they are' if len(moves) > 1 else 'it is'} now.{self._headers.in_brief()}",
                kind="column-moved",
                at=self.item.file,
            )

    def _settled(
        self,
        terms: Terms,
        given: Terms,
        layout: Terms,
        notes: list[Message],
        guessed: Reading | None = None,
        anew: bool = False,
    ) -> SettledTerms:
        entry = with_terms(self.entry, terms)
        reading = _read(self.item, entry)
        headers = headers_by_position(reading, entry)
        self._refuse_moved_columns(entry, headers)
        drafted = {key: value for key, value in terms_of(entry).items() if given.get(key) != value}
        begun = {key: given[key] for key in drafted.keys() & given.keys()}
        changes = [
            f"{key} was {_shown(self._stored.get(key))} and is {_shown(terms.get(key))}"
            for key in (self._stored | terms if self.earlier else ())
            if self._stored.get(key) != terms.get(key) and key not in self._changed
        ]
        if changes:
            notes = [*notes, Message(f"Drafted again: {'; '.join(changes)}.", kind="drafted-again")]
        drafting = Drafting(drafted=drafted, given=begun, headers=headers)
        said = {message.kind for message in (*reading.notes, *reading.warnings)}
        notes = [*notes, *(note for note in (guessed or reading).notes if note.kind not in said)]
        doubts = [doubt for doubt in (guessed or reading).warnings if doubt.kind not in said]
        guessing = with_terms(self.entry, layout)
        return SettledTerms(entry, drafting, guessing, notes, guessed if anew else None, doubts)
