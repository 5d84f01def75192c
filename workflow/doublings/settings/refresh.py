"""Settings of downloads, and of the tripwires on a new vintage."""

from pydantic import Field

from doublings.settings.base import Section


class RefreshSettings(Section):
    """Settings of downloads, and of the tripwires on a new vintage."""

    timeout: float = Field(default=60, gt=0)
    """Seconds of silence after which a server is given up."""
    retries: int = Field(default=3, ge=0, le=8)
    """Further tries after a failure that may pass."""
    largest_revision: float = Field(default=2, gt=1)
    """The factor by which a past value may change."""
    largest_surprise: float = Field(default=5, gt=1)
    """The factor by which a new value may miss its forecast."""
    largest_rescaling: float = Field(default=0.02, gt=0)
    """The share by which a whole history may shift with nothing declared."""
