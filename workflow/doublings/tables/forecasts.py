"""The table of forecasts."""

from doublings.tables.declaration import (
    INITIAL,
    TECHNOLOGY,
    TIMING,
    Analysis,
    Column,
    Method,
    Table,
)

MODEL = Column("model", "text", "The forecast model")
MEDIAN = Column("median", "number", "The median cost", "cost", required=True)
QUANTILES = {
    f"{side}_{level}": 0.5 + sign * level / 200
    for level in (50, 80, 95)
    for side, sign in (("lower", -1), ("upper", 1))
}
BOUNDS = tuple(
    Column(name, "number", f"The cost's {share:.1%} quantile", "cost")
    for name, share in QUANTILES.items()
)

FORECASTS = Table(
    "forecasts",
    "Future costs, given future experience.",
    ("technology", "model", "scenario", "year"),
    (
        TECHNOLOGY,
        MODEL,
        Column("scenario", "text", "How experience grows"),
        Column("year", "year", "The year forecast"),
        Column("experience", "number", "The experience assumed", "production"),
        MEDIAN,
        Column("log_sd", "number", "The scale of Student's t for log cost"),
        *BOUNDS,
        Column("probability_under_target", "number", "With a target cost", "fraction"),
        Column("autocorrelation", "number", "The MA(1) coefficient used"),
        TIMING,
        INITIAL,
    ),
    Method("Distributional forecasts", "Lafond et al. 2018, Eq 20, 26, 28"),
    brief=(
        "technology",
        "model",
        "year",
        "experience",
        "median",
        "lower_95",
        "upper_95",
        "probability_under_target",
    ),
)

ANALYSES = (
    Analysis(
        "forecast", "Forecasting costs", "doublings.analyses.forecasts", (FORECASTS,), ("forecast",)
    ),
)
