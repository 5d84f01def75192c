"""Readers of tables that are not yearly series: lots, projects, factors and scenario files.

`lots` and `projects` share `cost_rows`, and `lot_order` sorts lots that have no unit numbers.
"""
