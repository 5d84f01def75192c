"""Tables for energy-system models: linear segments, and what scenarios cost."""
