"""Settings of downloads and of the tripwires on a new vintage."""

from doublings.settings.base import Section


class RefreshSettings(Section):
    """Settings of downloads and of the tripwires on a new vintage."""
