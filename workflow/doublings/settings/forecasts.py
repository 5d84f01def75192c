"""Settings of the forecasts."""

from doublings.settings.base import Section


class ForecastSettings(Section):
    """Settings of the forecasts."""
