"""Settings of the figures and the report."""

from doublings.settings.base import Section


class ReportSettings(Section):
    """Settings of the figures and the report."""
