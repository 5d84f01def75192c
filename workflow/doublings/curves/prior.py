"""What is known of a technology before its own history is seen."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    """The defaults are what `doublings prior --table-1` finds."""

    exponent: float = -0.438
    exponent_spread: float = 0.155
    noise: float = 0.0762
    time_trend: float = -0.0216
    wander: float = 0.0263
