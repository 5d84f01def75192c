"""Readers of tables that are not yearly series: lots, projects, factors and scenario files."""
