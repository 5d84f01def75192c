"""Every analysis, in the order in which they can run, and every table."""

from doublings.tables import claims, fits, forecasts, hindcasts, history
from doublings.tables.series import NOTES, SERIES, SKIPPED

ANALYSES = {
    analysis.name: analysis
    for subject in (fits, hindcasts, forecasts, claims)
    for analysis in subject.ANALYSES
}

STUDY_TABLES = {
    table.name: table
    for table in (
        SERIES,
        *(table for analysis in ANALYSES.values() for table in analysis.tables),
        SKIPPED,
        NOTES,
    )
}
"""What every study has in `results/tables/`."""

TABLES = STUDY_TABLES | {
    table.name: table
    for subject in (fits, hindcasts, forecasts, claims, history)
    for table in subject.OTHER_TABLES
}
"""With those that only a command prints, or that only a study with releases has."""
