"""The model of `config/config.yaml`: the one source of defaults, schema and reference."""

from typing import Literal

from pydantic import Field

from doublings.settings.base import Section
from doublings.settings.claims import Claim
from doublings.settings.exports import ExportSettings
from doublings.settings.fits import CurveSettings
from doublings.settings.forecasts import ForecastSettings
from doublings.settings.hindcasts import HindcastSettings
from doublings.settings.money import MoneySettings
from doublings.settings.refresh import RefreshSettings
from doublings.settings.report import ReportSettings


class Config(Section):
    """`config/config.yaml`."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    title: str = "Experience curves"
    """The study's title."""
    seed: int = 1
    """Seeds every random stream, together with the series' name."""
    shards: int | None = Field(None, ge=1, le=1000)
    """Into how many jobs a stage is split; unset, one for each megabyte of series data."""
    money: MoneySettings = Field(default_factory=MoneySettings)
    fit: CurveSettings = Field(default_factory=CurveSettings)
    hindcast: HindcastSettings = Field(default_factory=HindcastSettings)
    forecast: ForecastSettings = Field(default_factory=ForecastSettings)
    report: ReportSettings = Field(default_factory=ReportSettings)
    exports: ExportSettings = Field(default_factory=ExportSettings)
    refresh: RefreshSettings = Field(default_factory=RefreshSettings)


class Claims(Section):
    """`config/claims.yaml`."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    claims: dict[str, Claim] = Field(default_factory=dict)
    """The published rates, by id."""


class Settings(Config, Claims):
    """All that an analysis is told."""
