from datetime import datetime

from doublings.readers.grid import Grid
from doublings.readers.tables.column_view import columns_in_brief


def table_of(*rows):
    return Grid("a.csv", [list(row) for row in rows], list(range(1, len(rows) + 1))).below(0)


def test_each_column_has_its_number_its_header_and_its_first_values():
    table = table_of(
        ["t", "", "", "p\nq", "none"],
        [datetime(2016, 1, 1), "", "1,5", 1 / 3],
        [datetime(2017, 1, 1), "", "1,5", 2.0],
    )
    assert columns_in_brief(table).splitlines() == [
        "",
        '  #1 "t": 2016-01-01, 2017-01-01',
        "  #3 (no header): 1,5; 1,5",
        '  #4 "p q": 0.333333, 2',
        '  #5 "none": (empty)',
    ]


def test_a_wide_table_with_long_texts_stays_short():
    lines = columns_in_brief(table_of(*([letter * 500] * 300 for letter in "abcde"))).splitlines()
    assert len(lines) == 14 and max(map(len, lines)) < 120 and "288" in lines[-1]
