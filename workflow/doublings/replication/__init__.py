"""The five papers' numbers beside ours, and their figures, from the series that are public.

`lafond`, `van_sark`, `ferioli` and `nemet` each redo their papers part by part. `parts` has what a
part takes and yields, and `papers` runs them all.
"""
