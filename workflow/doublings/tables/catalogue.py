"""Every analysis, in the order in which they can run, and every table."""

from doublings.tables import claims, fits, forecasts, hindcasts, history, outlook
from doublings.tables.series import LINEAGE, NOTES, SERIES, SKIPPED, STEPS

_SUBJECTS = (fits, outlook, hindcasts, forecasts)

ANALYSES = {analysis.name: analysis for subject in _SUBJECTS for analysis in subject.ANALYSES}

STUDY_TABLES = {
    table.name: table
    for table in (
        SERIES,
        *(table for analysis in ANALYSES.values() for table in analysis.tables),
        claims.CLAIMS,
        SKIPPED,
        NOTES,
    )
}
"""What every study has in `results/tables/`."""

TABLES = STUDY_TABLES | {
    table.name: table
    for table in (
        claims.AUDIT,
        history.DIFF,
        hindcasts.EACH,
        LINEAGE,
        STEPS,
    )
}
