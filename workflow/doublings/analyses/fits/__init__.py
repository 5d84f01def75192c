"""Learning rates of yearly series: the fits, their stability, and trends."""
