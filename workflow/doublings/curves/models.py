"""The table of forecast models."""

from doublings.curves.forecast import Model
from doublings.curves.linear import LogLog, Wright, WrightSimple
from doublings.curves.mixture import Mixture
from doublings.curves.no_change import NoChange
from doublings.curves.pooled import Pooled

MODELS: dict[str, Model] = {
    "mixture": Mixture(fewest=2, needs_every_year=False, correlated=False),
    "pooled": Pooled(fewest=2, needs_every_year=False),
    "wright": Wright(needs_every_year=False),
    "wright-simple": WrightSimple(needs_every_year=False),
    "moore": Wright(needs_experience=False, needs_every_year=False),
    "loglog": LogLog(needs_every_year=False, stepwise=False, correlated=False),
    "no-change": NoChange(
        fewest=2, needs_experience=False, needs_every_year=False, correlated=False
    ),
}
"""The forecast models by name, each with its default settings."""
