"""The way to a target cost, and how the choice of years changes it."""
