"""A message keeps its kind and place on every way that it travels."""

import pickle

import pandas as pd

from doublings.errors import InputError, NotApplicable
from doublings.messages import Message
from doublings.tables.csv_text import to_csv
from doublings.tables.frames import frame, messages_in
from doublings.tables.series import NOTES

FAULT = Message("cost is 0.", kind="bad-cost", at="prices.csv, line 4")


def parts(message):
    return str(message), message.kind, message.place


def test_a_message_reads_as_its_place_and_its_text():
    assert FAULT == "prices.csv, line 4: cost is 0."
    assert parts(FAULT.within("solar")) == (
        "solar: prices.csv, line 4: cost is 0.",
        "bad-cost",
        "solar: prices.csv, line 4",
    )


def test_an_error_keeps_its_kind_in_another_process():
    error = pickle.loads(pickle.dumps(InputError(FAULT, "no rows.", kind="no-rows")))
    assert [parts(fault) for fault in error.faults] == [parts(FAULT), ("no rows.", "no-rows", "")]
    skipped = pickle.loads(pickle.dumps(NotApplicable("too short", kind="few-years")))
    assert parts(skipped.reason) == ("too short", "few-years", "")


def test_the_kind_passes_between_stages_and_stays_out_of_the_published_table(tmp_path):
    frame(NOTES, [{"level": "warning", "message": FAULT}]).to_parquet(tmp_path / "notes")
    notes = pd.read_parquet(tmp_path / "notes")
    assert [parts(message) for message in messages_in(NOTES, notes)] == [parts(FAULT)]
    assert to_csv(NOTES, notes) == f'technology,level,message\n,warning,"{FAULT}"\n'
