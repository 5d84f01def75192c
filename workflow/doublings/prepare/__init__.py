"""From raw rows to checked series: `sources`, then `money`, then `series`.

All other inputs are prepared by `non_series` and `scenarios`.
"""
