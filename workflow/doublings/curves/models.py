"""The table of forecast models."""

from doublings.curves.forecast import Model
from doublings.curves.linear import LogLog, Wright, WrightSimple
from doublings.curves.pooled import Pooled

MODELS: dict[str, Model] = {
    "pooled": Pooled(fewest=2),
    "wright": Wright(),
    "wright-simple": WrightSimple(),
    "moore": Wright(needs_experience=False),
    "loglog": LogLog(needs_every_year=False),
}
