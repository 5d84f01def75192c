"""Settings of the fits and of what follows from them."""

from doublings.settings.base import Section


class CurveSettings(Section):
    """Settings of the fits and of what follows from them."""
