"""Where the page shows each note."""

from doublings.report.page.wording import notes_of_model, notes_of_no_model


def test_a_published_note_goes_to_the_model_that_its_place_names():
    messages = ["drivers.pv: a: b", "drivers.pv-2: c", "prices.csv: drivers.pv: d"]
    notes = [{"level": "note", "message": message} for message in messages]
    assert notes_of_model(notes, "pv") == [{"level": "note", "message": "a: b"}]
    assert notes_of_no_model(notes) == notes[2:]
