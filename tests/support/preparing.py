"""The first steps of a quick look, without the analyses and the printing that follow them."""

from doublings.api.inputs import given_by
from doublings.prepare.series.experience import build_experience
from doublings.prepare.series.validation import validate
from doublings.tables.frames import messages_in
from doublings.tables.series import NOTES


def converted(*data, **options):
    """The tables `observations` and `notes`, once the money has been changed."""
    return given_by(data, options).raw()[1]


def prepared(*data, **options):
    """The tables `series`, `production`, `skipped` and `notes`."""
    return validate(build_experience(converted(*data, **options)))


def costs(tables):
    return tables["observations"]["cost"].tolist()


def notes_in(tables, level):
    """The messages of one level: `warning`, `note` or `read`."""
    return messages_in(NOTES, tables["notes"][tables["notes"]["level"] == level])


def fred_table(code, values):
    """A file as FRED gives it, of values by year."""
    rows = (f"{year}-01-01,{value}" for year, value in values.items())
    return "\n".join([f"observation_date,{code}", *rows])


def written(folder, content):
    """A list of one file with that text or those bytes, as `indices` and `rates` take it."""
    file = folder / "prices"
    file.write_bytes(content.encode() if isinstance(content, str) else content)
    return [file]
