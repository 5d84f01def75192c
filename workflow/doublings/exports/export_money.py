"""Bringing forecasts from the study's money to an export's."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from doublings.errors import InputError
from doublings.messages import Message
from doublings.prepare.money.conversion import conversion_warnings, money_steps
from doublings.prepare.money.steps import combined_factor
from doublings.settings.config import Settings
from doublings.settings.money import MoneySettings
from doublings.tables.frames import Frames

Money = tuple[str, int]
"""A currency and a price year."""


@dataclass(frozen=True)
class MoneyConverter:
    """The factors from the study's money to an export's, by technology.

    A detour through another currency's inflation would not cancel, so each conversion starts from
    the money that the technology's last cost was given in.
    """

    study: MoneySettings
    prices: Frames
    origins: Mapping[str, Money]
    """The money that the last cost was given in, by technology."""
    warnings: list[Message] = field(default_factory=list)
    """The warnings on the factors that have been asked for."""
    _known: dict[tuple[Money, Money], float] = field(default_factory=dict)

    @staticmethod
    def of(ingested: Frames, settings: Settings) -> "MoneyConverter":
        """Find each technology's money in the `observations` as read, or in its stated values."""
        rows = ingested["observations"].dropna(subset="cost")
        origins = {
            row.technology: (
                row.currency,
                int(row.year if row.price_year == "nominal" else row.price_year),
            )
            for row in rows.drop_duplicates("technology", keep="last").itertuples()
            if row.price_year == "nominal" or row.price_year.isdigit()
        }
        for name, stated in settings.stated.items():
            if stated.currency and stated.price_year:
                origins[name] = stated.currency, stated.price_year
        return MoneyConverter(settings.money, ingested, origins)

    def factor(self, technology: str, currency: str, year: int) -> float:
        """Give the factor from a technology's costs in the study to `currency` of `year`."""
        key = self.origins.get(technology, self._study_money), (currency, year)
        if key not in self._known:
            self._known[key] = 1.0 if key[1] == self._study_money else self._between(*key)
        return self._known[key]

    @property
    def _study_money(self) -> Money:
        return self.study.currency, self.study.price_year

    def _between(self, origin: Money, wanted: Money) -> float:
        target = self.study.model_copy(update={"currency": wanted[0], "price_year": wanted[1]})
        about = "Costs given in {} of {} are exported in {} of {}".format(*origin, *wanted)
        try:
            there, here = (money_steps(*origin, to, self.prices) for to in (target, self.study))
        except InputError as error:
            there, here = money_steps(*self._study_money, target, self.prices), []
            text = (
                "{} by way of {} of {}, so with another currency's inflation or another year's "
                "rate, as {}".format(about, *self._study_money, error.faults[0])
            )
            self.warnings.append(Message(text, kind="money-detour"))
        self.warnings.extend(
            Message(f"{about}. {doubt}", doubt.kind)
            for doubt in conversion_warnings(there, "The conversion")
        )
        return combined_factor(there) / combined_factor(here)
