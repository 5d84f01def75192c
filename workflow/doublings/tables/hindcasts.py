"""The tables of tests of forecasts."""

from doublings.tables.declaration import (
    ALL_TECHNOLOGIES,
    TECHNOLOGY,
    Analysis,
    Column,
    Method,
    Table,
)
from doublings.tables.forecasts import BOUNDS, MEDIAN, MODEL

_METHOD = Method(
    "Forecasts from every rolling window, given later experience", "Lafond et al. 2018, §2.2"
)

HINDCAST = Table(
    "hindcast",
    "How well past forecasts did, on log cost.",
    ("technology", "model"),
    (
        TECHNOLOGY,
        MODEL,
        Column("forecasts", "integer", "Forecasts scored"),
        Column("crps", "number", "The mean continuous ranked probability score"),
        Column("mse", "number", "The mean squared error"),
        Column("coverage_80", "number", "Outcomes inside the 80% interval", "fraction"),
        Column("coverage_95", "number", "Outcomes inside the 95% interval", "fraction"),
        ALL_TECHNOLOGIES,
    ),
    _METHOD,
)

PIT = Table(
    "pit",
    "Where outcomes fell in their forecasts; a tenth in each bin is ideal.",
    ("model", "decile"),
    (
        MODEL,
        Column("decile", "integer", "The tenth of the forecast distribution, from 1"),
        Column("share", "number", "The outcomes in it", "fraction"),
    ),
    _METHOD,
)

EACH = Table(
    "hindcast_each",
    "Every past forecast.",
    ("technology", "model", "origin", "year"),
    (
        TECHNOLOGY,
        MODEL,
        Column("origin", "year", "The last year known"),
        Column("year", "year", "The year forecast"),
        Column("actual", "number", "The cost that came", "cost"),
        MEDIAN,
        *BOUNDS,
        Column("pit", "number", "The forecast's probability of a lower cost", "fraction"),
        Column("crps", "number", "The score on log cost"),
    ),
    _METHOD,
    brief=("technology", "model", "origin", "year", "actual", "median", "lower_95", "upper_95"),
)

ANALYSES = (
    Analysis(
        "hindcast",
        "Testing past forecasts",
        "doublings.analyses.hindcasts",
        (HINDCAST, PIT),
        ("hindcast", "forecast.rho", "forecast.theta"),
    ),
)
OTHER_TABLES: tuple[Table, ...] = (EACH,)
