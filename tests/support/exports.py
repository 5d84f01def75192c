"""A built study's exports, and the forecasts that they must agree with."""

from support.studies import table

PV = "solar-pv-modules"


def exported(study, name):
    return study / "results/exports" / name


def forecast(study, name, year):
    """Give the row of a technology's headline forecast for a year."""
    rows = table(study, "forecasts").set_index(["technology", "model", "scenario", "year"])
    return rows.loc[name, "mixture", "expected", year]
