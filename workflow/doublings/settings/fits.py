"""Settings of the fits."""

from doublings.settings.base import Section


class CurveSettings(Section):
    """Settings of the fits."""

    methods: tuple[str, ...] = ("loglog", "nonlinear", "differences")
    """The ways to fit each series."""
