"""Forecasts of cost and deployment under scenarios, with their sample paths."""
