"""The model of `config/claims.yaml`."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from doublings.settings.base import Section
from doublings.settings.selection import Selection


class Claim(Selection):
    """A published rate, with the choices that its authors state."""

    citation: str = ""
    """Where it was published."""
    technology: str = ""
    """The study's series that it is about."""
    progress_ratio: float | None = Field(default=None, gt=0)
    """The published figure, as one of these three."""
    learning_rate: float | None = Field(default=None, lt=1)
    exponent: float | None = Field(default=None, gt=-50, lt=50)
    error: float | None = Field(default=None, ge=0)
    """Its published error, which is also the tolerance unless one is given."""
    tolerance: float | None = Field(default=None, ge=0)
    """How near counts as a match; without an error, half of the figure's last digit."""
    method: str | None = None
    """The stated fit."""
    remark: str = ""
    """What a reader should know."""

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if [self.progress_ratio, self.learning_rate, self.exponent].count(None) != 2:
            raise ValueError("give one figure: a progress ratio, a learning rate or an exponent")
        return self

    def ratios(self) -> tuple[float, float, float]:
        """The claim as a progress ratio, and the least and the most that match it."""
        figure = self.progress_ratio or self.learning_rate or self.exponent or 0.0
        digits = max(len(f"{figure:.10f}".rstrip("0").partition(".")[2]), 2)
        slack = self.tolerance if self.tolerance is not None else self.error or 0.5 * 10**-digits
        if self.exponent is not None:
            return math.exp2(figure), math.exp2(figure - slack), math.exp2(figure + slack)
        ratio = self.progress_ratio or 1 - figure
        return ratio, ratio - slack, ratio + slack


class Claims(Section):
    """`config/claims.yaml`."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    claims: dict[str, Claim] = Field(default_factory=dict)
    """The published rates, by id."""
