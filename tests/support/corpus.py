"""The three sets of series that `mixture` and `expected` are fitted to, and their folds."""

from functools import cache

import numpy as np
import pandas as pd

from doublings import api
from doublings.replication.lafond import table_1_rows

FOLDS = 5
TABLE_1 = [row for row in table_1_rows() if row["file"]]


@cache
def table_1(reference):
    """Give the 50 series of Lafond's Table 1, each cut to its years."""
    series = [
        api.prepare(
            reference / "pcdb" / row["file"],
            years=f"{row['first_year']}:",
            timing="start",
            initial="inferred",
        )
        for row in TABLE_1
    ]
    return pd.concat(series, ignore_index=True)[["technology", "year", "cost", "production"]]


def sets(reference):
    """Give the three sets of series by name, from the folder of reference data."""
    return {
        "table-1": table_1(reference),
        "commodities": pd.read_csv(reference / "corpus/commodities.csv"),
        "national": pd.read_csv(reference / "corpus/national-renewables.csv"),
    }


def _fold(name, rows):
    """Deal rows into folds by name. A commodity's forms, or a country's series, stay together."""
    parts = rows["technology"].str.partition("-")
    stems = {"table-1": rows["technology"], "commodities": parts[0], "national": parts[2]}[name]
    return pd.factorize(stems, sort=True)[0] % FOLDS


def folds(sets):
    """Yield for each fold the prior that the other folds give, and its own series by set."""
    for fold in range(FOLDS):
        rest = {name: rows[_fold(name, rows) != fold] for name, rows in sets.items()}
        prior = api.prior(
            rest["table-1"], rest["commodities"], deployment=[rest["national"]], model="mixture"
        )
        yield prior, {name: rows[_fold(name, rows) == fold] for name, rows in sets.items()}


def typical(ratios):
    """Give the geometric mean of the ratios that are known."""
    return np.exp(np.log(ratios.dropna()).mean())


def record(folds):
    """Score the folds, by set and model.

    Ratios are geometric means over series, and shares are of all forecasts.
    """
    rows = pd.concat(
        api.hindcast(series, table="record", prior=prior).assign(set=name)
        for prior, held in folds
        for name, series in held.items()
    )
    found = {}
    for key, group in rows[~rows["all_technologies"]].groupby(["set", "model"], sort=False):
        found[key] = {"series": len(group), "forecasts": group["forecasts"].sum()}
        found[key] |= {name: typical(group[name]) for name in group.filter(regex="_ratio$")}
        for name in ("coverage_80", "coverage_95", "pit_mean", "experience_coverage_95"):
            found[key][name] = np.average(group[name], weights=group["forecasts"])
    return pd.DataFrame(found).T
