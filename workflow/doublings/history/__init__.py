"""How a study changes over time, and why.

Code belongs here if it sets two versions of a study against each other: `doublings refresh` and its
summary, `doublings diff` and the cause of each change, and the scorecard of an earlier release's
forecasts. Storing vintages is in `study`, and making releases in `provenance`.
"""
