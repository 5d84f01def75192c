"""Forecasts made from past years: their scores, and the priors that are fitted to them."""
