"""The table of fit methods."""

from collections.abc import Callable

from doublings.curves.arrays import Floats
from doublings.curves.fits import Fit, differences, loglog, nonlinear
from doublings.curves.floor import floor
from doublings.curves.piecewise import piecewise

METHODS: dict[str, Callable[[Floats, Floats, Floats, Floats | None], Fit]] = {
    "loglog": loglog,
    "nonlinear": nonlinear,
    "differences": differences,
    "floor": floor,
    "piecewise": piecewise,
}
"""The fit methods by name. Each takes years, experience, costs, and the costs' errors or None."""
