"""Which reference classes a series resembles."""

import numpy as np

from doublings.analyses.forecasts.configured_models import configured_mixture
from doublings.analyses.series import Series
from doublings.curves.mixture import CLASSES
from doublings.messages import Message
from doublings.settings.forecasts import ForecastSettings
from doublings.tables.frames import Piece


def class_weights(series: Series, settings: ForecastSettings) -> Piece:
    """Give a series' rows of `classes`: the weight and the slopes of each reference class."""
    model = configured_mixture(settings, series.technology).over(series.year)
    weights, beliefs = model.classes(np.log(series.known_experience()), np.log(series.cost))
    exponent, trend, _ = np.array([belief.mean for belief in beliefs]).T
    return {
        "technology": series.technology,
        "reference_class": np.array(CLASSES, dtype=object),
        "weight": weights,
        "exponent": exponent,
        "time_trend": trend,
        "declared": model.declared or "",
    }


def weights_in_words(classes: Piece) -> Message:
    """Write a note that lists the weights in a series' rows of `classes`."""
    pairs = zip(CLASSES, classes["weight"], strict=True)
    how = f"as a declared {classes['declared']}" if classes["declared"] else "by its history"
    return Message(
        f"Weighed {how}, it is {', '.join(f'{share:.0%} {name}' for name, share in pairs)}.",
        kind="class-weights",
    )


def doubt_about_pooled(classes: Piece) -> Message | None:
    """Give a warning if the series is more likely a commodity than not, and else None."""
    weight = classes["weight"][CLASSES.index("commodity")]
    if weight <= 0.5:
        return None
    why = "is declared" if classes["declared"] else f"looks, with a weight of {weight:.0%}, like"
    return Message(
        f"It {why} a commodity, and pooled foretells too steep a fall for those. "
        "The model mixture allows for them.",
        kind="commodity-under-pooled",
    )
