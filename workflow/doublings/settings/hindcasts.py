"""Settings of the trends and the tests of forecasts."""

from doublings.settings.base import Section


class HindcastSettings(Section):
    """Settings of the trends and the tests of forecasts."""
