"""Numbers and amounts as people read them."""

from doublings.tables.display import format_amount, format_measured, format_number, format_percent


def test_digits_stop_where_the_error_begins():
    assert [format_percent(0.24318, error) for error in (0.005, 0.015, 0.034)] == [
        "24.3%",
        "24.3%",
        "24%",
    ]
    assert [format_measured(0.75682, error) for error in (0.0051, 0.03)] == ["0.757", "0.76"]
    assert [
        format_number(1634.2),
        format_number(1634.2, 0.5),
        format_number(999_999),
        format_number(2.5e-7),
    ] == [
        "1,630",
        "1,600",
        "1.00 million",
        "2.5e−7",
    ]
    assert format_percent(-0.0001, 0.1) == "0%"


def test_amounts_are_written_in_the_unit_that_people_use():
    found = [
        format_amount(2378041.5, "MW"),
        format_amount(0.54, "MW"),
        format_amount(6.36e7, "t"),
        format_amount(2e6, "cars"),
    ]
    assert found == ["2.38 TW", "540 kW", "63.6 Mt", "2.00 million cars"]
