"""Notes, warnings and faults: text for people, with a kind and a place for programs.

Code and tests look at a message's `kind` and `place`, and never at its wording, so any message
can be reworded.
"""

from typing import Self


class Message(str):
    """What a user is told. As a string it reads `place: text`, or just the text.

    Args:
        text: What is so, and what to do about it.
        kind: A short name for the cause, such as `no-rows`. One cause has one kind everywhere.
        at: Where it is so: a file, `prices.csv, line 14`, a config key or a series' name.
    """

    text: str
    kind: str
    place: str

    def __new__(cls, text: str, kind: str, at: str = "") -> Self:
        message = super().__new__(cls, f"{at}: {text}" if at else text)
        message.text, message.kind, message.place = str(text), kind, at
        return message

    def __getnewargs__(self) -> tuple[str, str, str]:  # type: ignore[override]
        return self.text, self.kind, self.place

    def within(self, place: str, joint: str = ": ") -> "Message":
        """Put a wider place, such as the file or the series, before the message."""
        if not place:
            return self
        return Message(self.text, self.kind, f"{place}{joint}{self.place}" if self.place else place)

    def reworded(self, text: str) -> "Message":
        """Give the same kind and place another text."""
        return Message(text, self.kind, self.place)


def as_message(text: str, kind: str = "", at: str = "") -> Message:
    """Give a plain string a kind and a place. A `Message` keeps its kind, and lies within `at`."""
    return text.within(at) if isinstance(text, Message) else Message(text, kind, at)


def restored(whole: str, kind: str, place: str) -> Message:
    """Put a message together again from its string, kind and place, as a table stores them."""
    return Message(whole[len(place) + 2 :] if place else whole, kind, place)


def where(file: str, lines: int | str, cell: str = "") -> str:
    """Name a place in a file: by its cell in a workbook, and else by its lines."""
    return f"{file}, {cell}" if cell else f"{file}, line {lines}"
