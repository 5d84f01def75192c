"""The tables that set one state of a study against an earlier one."""

from doublings.tables.declaration import MODEL, TECHNOLOGY, Column, Method, Table
from doublings.tables.forecasts import COST_BOUNDS, MEDIAN, PROJECTIONS

CAUSES = ["code", "settings", "money", "revised_values", "removed_years", "added_years"]
_SPLIT = (
    Column("before", "number", "Its earlier value"),
    Column("after", "number", "Its later value"),
    *(Column(cause, "number", f"The effect of {cause.replace('_', ' ')}") for cause in CAUSES),
)
_EARLIER = "`trace --at` leads to the release's own rows"
_IN_TURN = Method(f"The changes applied one after another; {_EARLIER}")
_RELEASE = Column("release", "text", "The earlier release")

DIFF = Table(
    "diff",
    "Each changed number, split by cause.",
    ("id",),
    (Column("id", "text", "The number's id"), *_SPLIT),
    _IN_TURN,
)
CHANGES = Table(
    "changes",
    "Each learning rate that changed since the last release, split by cause.",
    ("technology", "method"),
    (TECHNOLOGY, Column("method", "text", "How the curve was fitted"), _RELEASE, *_SPLIT),
    _IN_TURN,
)
EDITS = Table(
    "edits",
    "The code, settings, sources and rows that differ from the last release.",
    (),
    (
        Column("technology", "text", "The series whose rows changed; else empty"),
        Column("kind", "text", "`code`, `settings`, `source`, or the cause that rows come under"),
        Column("years", "text", "The years of those rows, as `1990,2023-2025`"),
        Column("message", "text", "The change in plain words"),
    ),
    Method("A comparison of the inputs"),
    unique=False,
)
SCORECARD = Table(
    "scorecard",
    "Earlier releases' forecasts against the years that have since arrived, in today's money.",
    ("technology", "release", "model", "scenario", "year"),
    (
        TECHNOLOGY,
        _RELEASE,
        MODEL,
        Column("scenario", "text", "As issued; or `actual-production`, given what was made"),
        Column("year", "year", "The year forecast"),
        Column("origin", "year", "The release's last year"),
        Column("actual", "number", "The cost that came", "cost"),
        MEDIAN,
        *COST_BOUNDS,
        Column("log_error", "number", "The log of the actual cost over the median"),
        Column("inside_80", "flag", "Whether the 80% interval held it"),
        Column("inside_95", "flag", "Whether the 95% interval held it"),
    ),
    Method(f"The release's forecasts, and its models with the experience that came; {_EARLIER}"),
    unique=False,
)
PAST_PROJECTIONS = Table(
    "past_projections",
    "Others' projections in earlier releases, against the years that have since arrived.",
    ("technology", "release", "source", "their_scenario", "year"),
    (
        TECHNOLOGY,
        _RELEASE,
        *map(PROJECTIONS.column, ("source", "their_scenario", "year", "projected", "median")),
        *map(PROJECTIONS.column, ("actual", "log_error")),
        Column("median_log_error", "number", "The same for the release's own median"),
    ),
    Method(f"The release's table `projections`, in today's money; {_EARLIER}"),
)
SINCE_RELEASES = (CHANGES, EDITS, SCORECARD, PAST_PROJECTIONS)
