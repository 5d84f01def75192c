"""Results in the formats of other tools, with a module for each format.

These are a workbook, a data package, IAMC time series, PyPSA-Eur's costs and macros for papers.
Each turns finished tables into text or bytes, and `stages/steps/export.py` writes them. Whatever is
estimated for an energy model is in `analyses/energy_models`.
"""
