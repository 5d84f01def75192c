"""A Hypothesis strategy for histories on which vectorised code could lose digits."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def histories(draw, slowest=1e-9, stalls=True):
    """Log experience from a high level, at any pace and perhaps standing still, and log cost."""
    count, pace = draw(st.integers(9, 24)), draw(st.sampled_from([0.5, 0.05, slowest]))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    steps = pace * random.uniform(0.5, 1.5, count)
    if stalls and draw(st.booleans()):
        steps[1:7] = 0
    return 25 + steps.cumsum(), (random.normal(0, 0.1, count) - 0.3 * steps).cumsum()
