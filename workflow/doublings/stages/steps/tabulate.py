"""The stage that writes a shard's tables as text, and picks their headlines."""

from doublings.analyses.headlines import headlines_table, origins_table
from doublings.stages.engine.jobs import Job
from doublings.tables.catalogue import TABLES, results_path
from doublings.tables.csv_text import to_csv


def tabulate(job: Job) -> None:
    """Write a shard's part of each CSV file, with its headlines and their origins."""
    tables, files = job.results(), {}
    for name, data in tables.items():
        # A table without technologies is the same in every shard.
        if job.shard == 0 or "technology" in data:
            text = to_csv(TABLES[name], data, header=job.shard == 0)
            files[results_path(name)] = text.encode()
    brief = headlines_table(tables, job.settings.forecast)
    job.write({"headlines": brief, "origins": origins_table(tables["lineage"]), "csv": files})
