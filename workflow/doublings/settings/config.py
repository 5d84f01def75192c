"""The model of `config/config.yaml`: the one source of defaults, schema and reference."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, JsonValue

from doublings.files import stays_in_folder
from doublings.settings.base import BadSetting, Section
from doublings.settings.drivers import DriverModel, LotSettings
from doublings.settings.fits import CurveSettings
from doublings.settings.forecasts import ForecastSettings
from doublings.settings.hindcasts import HindcastSettings
from doublings.settings.modelling import Linearisation, ScenarioCostSettings
from doublings.settings.money import MoneySettings
from doublings.settings.outlook import OutlookSettings
from doublings.settings.outputs import BuildSettings, ExportSettings, ReportSettings
from doublings.settings.refresh import RefreshSettings
from doublings.settings.stated import Stated


def _check_plugin_path(name: str) -> str:
    name = name.removeprefix("./")
    if not stays_in_folder(name) or not name.endswith(".py") or name.startswith((".", "results/")):
        raise BadSetting(
            f'"{name}" is not a Python file of the study, such as plugins/mine.py',
            kind="bad-plugin-path",
        )
    return name


class Settings(Section):
    """The settings of a study, as `config/config.yaml` has them."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    title: str = "Experience curves"
    """The study's title."""
    seed: int = 1
    """Seeds every random stream, together with the series' name."""
    units: tuple[str, ...] = ()
    """Units to state results in, such as `[kW, MWh]`. Each applies where its kind fits."""
    replicate: bool = False
    """Whether to redo the five papers' numbers and figures, from the `papers` template's series."""
    money: MoneySettings = Field(default_factory=MoneySettings)
    fit: CurveSettings = Field(default_factory=CurveSettings)
    drivers: dict[str, DriverModel] = Field(default_factory=dict)
    """Models with several factors, each under a name."""
    lots: LotSettings = Field(default_factory=LotSettings)
    outlook: OutlookSettings = Field(default_factory=OutlookSettings)
    refresh: RefreshSettings = Field(default_factory=RefreshSettings)
    hindcast: HindcastSettings = Field(default_factory=HindcastSettings)
    forecast: ForecastSettings = Field(default_factory=ForecastSettings)
    stated: dict[str, Stated] = Field(default_factory=dict)
    """Forecasts from assumed values, by technology."""
    scenario_costs: ScenarioCostSettings = Field(default_factory=ScenarioCostSettings)
    linearise: dict[str, Linearisation] = Field(default_factory=dict)
    """The technologies whose curves an optimiser is to get."""
    report: ReportSettings = Field(default_factory=ReportSettings)
    exports: ExportSettings = Field(default_factory=ExportSettings)
    build: BuildSettings = Field(default_factory=BuildSettings)
    plugins: tuple[Annotated[str, AfterValidator(_check_plugin_path)], ...] = ()
    """Python files of the study that add fit methods, forecast models or readers."""
    own: dict[str, JsonValue] = Field(default_factory=dict)
    """Any settings for the study's own rules, which find them in `config["own"]`."""
