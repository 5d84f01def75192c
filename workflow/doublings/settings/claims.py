"""A published rate to set against the data."""

from doublings.settings.base import Section


class Claim(Section):
    """A published rate to set against the data."""
