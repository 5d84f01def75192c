"""Settings of the exports."""

from doublings.settings.base import Section


class ExportSettings(Section):
    """Settings of the exports."""
