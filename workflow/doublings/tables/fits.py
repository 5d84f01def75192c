"""The tables of fits and trends."""

from doublings.tables.declaration import (
    INITIAL,
    TECHNOLOGY,
    TIMING,
    Analysis,
    Column,
    Method,
    Table,
)

_SPAN = (
    Column("first_year", "year", "The first year used"),
    Column("last_year", "year", "The last year used"),
    Column("n", "integer", "Observations"),
)

FITS = Table(
    "fits",
    "Each technology's learning rate, by method.",
    ("technology", "method"),
    (
        TECHNOLOGY,
        Column("method", "text", "How the curve was fitted"),
        *_SPAN,
        Column("exponent", "number", "Negative when cost falls", required=True),
        Column("exponent_error", "number", "Its standard error", required=True),
        Column("progress_ratio", "number", "2 to the power of the exponent", "fraction"),
        Column("progress_ratio_error", "number", "Its standard error", "fraction"),
        Column("learning_rate", "number", "The fall in cost for each doubling", "fraction"),
        Column("learning_rate_lower_95", "number", "The lower end of its 95% interval", "fraction"),
        Column("learning_rate_upper_95", "number", "The upper end of its 95% interval", "fraction"),
        Column("r_squared", "number", "The share explained, in the space of the fit"),
        Column("last_fitted_cost", "number", "The curve at the last experience", "cost"),
        TIMING,
        INITIAL,
    ),
    Method(
        "Least squares in logs, levels or first differences", "van Sark 2008; Lafond et al. 2018"
    ),
    brief=(
        "technology",
        "method",
        "first_year",
        "last_year",
        "n",
        "progress_ratio",
        "progress_ratio_error",
        "learning_rate",
    ),
)

TRENDS = Table(
    "trends",
    "Drift and volatility of each series.",
    ("technology",),
    (
        TECHNOLOGY,
        *_SPAN,
        *(
            Column(
                f"{quantity}_{name}", "number", f"The {moment} of yearly changes in log {quantity}"
            )
            for quantity in ("cost", "production", "experience")
            for name, moment in (("drift", "mean"), ("volatility", "standard deviation"))
        ),
        Column("exponent", "number", "The exponent in first differences"),
        Column("noise", "number", "The standard deviation of its residuals"),
        Column("autocorrelation", "number", "Their MA(1) coefficient"),
        TIMING,
        INITIAL,
    ),
    Method("Statistics of first differences", "Lafond et al. 2018, Table 1"),
    brief=(
        "technology",
        "n",
        "cost_drift",
        "cost_volatility",
        "experience_drift",
        "exponent",
        "noise",
        "autocorrelation",
    ),
)

ANALYSES = (
    Analysis("fit", "Fitting experience curves", "doublings.analyses.fits", (FITS,), ("fit",)),
    Analysis("trends", "Measuring trends", "doublings.analyses.trends", (TRENDS,), ()),
)
OTHER_TABLES: tuple[Table, ...] = ()
