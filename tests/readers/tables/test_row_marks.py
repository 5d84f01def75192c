"""Words that mark a row as a projection, as a part of a year or as not to be used."""

import pytest

from support.messages import expect
from support.readings import (
    ADDED,
    FROM_ZERO,
    PLAIN,
    beside,
    column,
    prepared,
    read,
    values,
    with_experience,
)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("2018", "2018*") + "* forecast\n",
        PLAIN.replace("2018", "2018†") + "\n* revised † Figures are projected by the authors\n",
        ",2016,2017,2018*\nCost,90,80,70\nCumulative,10,30,60\n\n*Projected\n",
    ],
)
def test_a_footnote_marks_a_projection(text):
    assert column(read(text), "year") == [2016, 2017]


@pytest.mark.parametrize("remark", ["below forecast", "IEA forecast archive", "pilot project"])
def test_a_remark_about_forecasts_marks_none(remark):
    text = PLAIN.replace("(MW)", "(MW),Comment").replace("30\n", f"30,{remark}\n")
    assert column(read(text), "year") == [2016, 2017, 2018]


@pytest.mark.parametrize(
    ("text", "years"),
    [
        (beside("Actual?", "Y", "N", "N"), [2016]),
        (beside("Historical", "TRUE", "TRUE", "FALSE"), [2016, 2017]),
        (beside("Actual?", "Y", "N", "Y"), [2016, 2017, 2018]),
        (beside("Kind", "Observed", "Modelled", "Extrapolated"), [2016, 2017]),
        (
            PLAIN.replace("2018", "2018*") + "* Expected values from announced projects\n",
            [2016, 2017],
        ),
        (PLAIN.replace("2018", "2018†") + '"† Company guidance, not an outturn."\n', [2016, 2017]),
        (",2016,2017,2018\nCost,90,80,70\nStatus,Actual,Forecast,Forecast\n", [2016]),
        (beside("Revised?", "Y", "N", "N"), [2016, 2017, 2018]),
        (beside("Type", "Actual", "", "Forecast", "", base=PLAIN + "2019,1,99\n"), [2016, 2017]),
    ],
)
def test_a_column_says_which_years_are_history(text, years):
    assert column(read(text), "year") == years


@pytest.mark.parametrize(
    "text",
    [
        f'"Costs, 2010-2016 actual and 2017-2018 outlook"\n\n{PLAIN}',
        f'"Actual 2015-2016, 2017-2018 forecast"\n\n{PLAIN}',
        f"{PLAIN}Last actual year: 2016\n",
        f"{PLAIN}Historical data through 2016\n",
        f'{PLAIN}"2017, 2018 and 2019 are forecasts"\n',
        beside("Note", "", "forecast", ""),
    ],
)
def test_words_on_where_history_ends_are_warned_of_and_can_be_followed(text):
    expect(read(text).warnings, "noted-projections-used", "2018", "--projections drop")
    assert column(read(text, projections="drop"), "year") == [2016]


def test_an_unmarked_year_in_the_future_gives_a_warning():
    warnings = prepared("year,cost\n2024,9\n2025,8\n2040,7\n").warnings
    expect(warnings, "future-years", 2040, at="a.csv")


@pytest.mark.parametrize(
    "text",
    [
        ADDED.replace("2018", "2018 YTD"),
        ADDED.replace("2018", "2018 (Jan-Sep)"),
        ADDED.replace("2018", "2018*") + "* January to March only\n",
        beside("Notes", "", "", "Jan-Mar only", base=ADDED),
        beside("Notes", "", "", "first 9 months", base=ADDED),
        ADDED.replace("2018", "2018 (1)") + "(1) January to June.\n",
        beside("Months covered", 12, 12, 3, base=ADDED),
    ],
)
def test_a_part_of_the_last_year_is_not_a_years_production(text):
    reading = read(text)
    assert column(reading, "production") == [10, 30, None]
    expect(reading.warnings, "unfinished-year", 2018)


def test_an_unfinished_year_is_not_fitted():
    assert column(prepared(ADDED.replace("2018", "2018 YTD"), **FROM_ZERO), "experience") == [
        10,
        40,
    ]


@pytest.mark.parametrize(
    ("text", "kind", "year"),
    [
        (beside("Comment", "", "", '"Data error, do not use"'), "disowned-rows-used", 2018),
        (beside("Include?", "Yes", "No", "Yes"), "disowned-rows-used", 2017),
        (beside("Outlier", 1, 0, 0), "disowned-rows-used", 2016),
        (f"{PLAIN}Note: 2017 is a misprint.\n", "disowned-rows-used", 2017),
        (f"{ADDED}Note: 2018 is January to June.\n", "part-year-used", 2018),
    ],
)
def test_words_against_some_rows_are_warned_of(text, kind, year):
    reading = read(text)
    assert column(reading, "cost") == [90, 80, 70]
    expect(reading.warnings, kind, f"--exclude {year}")


@pytest.mark.parametrize(
    "text",
    [
        beside("Notes", "", "Apr-Mar", "through December", base=ADDED),
        beside("Notes", "", "typo corrected", "tax excluded", base=ADDED),
        beside("Notes", "", "Factories shut Mar-May", "Full year; was YTD", base=ADDED),
        f"{ADDED}Costs are rounded to the nearest dollar. The sample is worth $45 billion.\n",
        f"{ADDED}1 EUR = 1.14 USD (2020 average).\n",
        beside("Notes", "", "Phase 2 proposed", "", base=ADDED),
        beside("Observed failures", 1, 0, 0, base=ADDED),
        ADDED.replace("2018", "2018*") + "* Planned outage at the largest factory\n",
        beside("Notes", "Q1", "Q1", "Q1", base=ADDED),
        beside("Source", "", "", "Survey Jan-Mar", base=ADDED),
        f"World Energy Outlook 2018\n\n{ADDED}",
        f"{ADDED}Nominal prices were deflated by the CPI.\n",
        f"{ADDED}Converted from euros.\n",
    ],
)
def test_harmless_words_beside_the_rows_change_nothing(text):
    reading = with_experience(read(text.replace("($", "(2020 $")))
    assert values(reading) == [(2016, 90, 10), (2017, 80, 40), (2018, 70, 100)]
    assert set(values(reading, "currency", "price_year")) == {("USD", "2020")}
    assert reading.warnings == []


@pytest.mark.parametrize("code", ["0", "-999"])
def test_a_number_that_a_note_calls_missing_is_missing(code):
    reading = read(PLAIN.replace(",30", f",{code}") + f"\n{code} = data not available\n")
    assert column(reading, "cumulative_production") == [10, None, 60]
    expect(reading.notes, "missing-code", 2017)
