"""Which reference classes a series resembles."""

import numpy as np

from doublings.analyses.forecasts.configured_models import mixture_of
from doublings.analyses.series import Series
from doublings.curves.mixture import CLASSES
from doublings.messages import Message
from doublings.settings.forecasts import ForecastSettings
from doublings.tables.frames import Piece


def class_weights(one: Series, settings: ForecastSettings) -> Piece:
    """One series' rows of the `classes` table."""
    model = mixture_of(settings, one.technology).over(one.year)
    weights, beliefs = model.classes(np.log(one.known_experience()), np.log(one.cost))
    exponent, trend, _ = np.array([own.mean for own in beliefs]).T
    return {
        "technology": one.technology,
        "reference_class": np.array(CLASSES, dtype=object),
        "weight": weights,
        "exponent": exponent,
        "time_trend": trend,
        "declared": model.declared or "",
    }


def weights_in_words(classes: Piece) -> Message:
    pairs = zip(CLASSES, classes["weight"], strict=True)
    how = f"as a declared {classes['declared']}" if classes["declared"] else "by its history"
    return Message(
        f"Weighed {how}, it is {', '.join(f'{share:.0%} {name}' for name, share in pairs)}.",
        kind="class-weights",
    )


def doubt_about_pooled(classes: Piece) -> Message | None:
    """A warning if the series is more likely a commodity than not, or else nothing."""
    weight = classes["weight"][CLASSES.index("commodity")]
    if weight <= 0.5:
        return None
    why = "is declared" if classes["declared"] else f"looks, with a weight of {weight:.0%}, like"
    return Message(
        f"It {why} a commodity, and pooled foretells too steep a fall for those. "
        "The model mixture allows for them.",
        kind="commodity-under-pooled",
    )
