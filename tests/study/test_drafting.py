"""The strict terms that `add` drafts, and what becomes of them in a new edition."""

import openpyxl
import pytest

from doublings.prepare.sources.ingest import Input, read_input
from doublings.settings.sources import Source
from doublings.study import drafting
from doublings.study.drafting import Drafter, EarlierTerms
from doublings.study.edition_headers import differs_only_in_measure
from doublings.study.storing import entry_with
from doublings.study.terms import as_given
from support.messages import expect, of_kind, refused

BODY = "2020,9,10\n2021,8,20\n"
FIRST = f"Year,Price (2024 USD/kW),Cumulative capacity (MW)\n{BODY}"


@pytest.fixture
def take(tmp_path):
    """Settle the terms of a text or a file, as an edition `after` another and with these flags."""
    made = []

    def settle(text, after=None, edits=None, at_hand=True, **flags):
        path = tmp_path / f"{len(made)}.csv" if isinstance(text, str) else text
        if isinstance(text, str):
            path.write_text(text, encoding="utf-8")
        entry, earlier = Source(file="data/raw/a.csv"), None
        if after:
            stored = entry_with(after.entry, **(edits or {}))
            last = next(item for settled, item in made if settled is after)
            earlier = EarlierTerms(stored, after.drafting, last if at_hand else None)
            entry = as_given(stored, after.drafting)
        named = flags.get("columns", {})
        entry = entry_with(entry, **flags | {"columns": entry.columns | named})
        item = Input(path, "a", "a.csv", entry)
        settled = Drafter(item, entry, earlier, "doublings add a.csv", named, True).settle()
        made.append((settled, Input(path, "a", "a.csv", settled.entry)))
        return settled

    settle.rows = lambda: read_input(made[-1][1], "a").rows
    return settle


def test_what_was_guessed_is_stored_strictly_and_told_from_what_was_given(take):
    first = take(FIRST, unit="GW")
    entry = first.entry
    assert (entry.strict, entry.currency, entry.price_year, entry.cost_per) == (
        (True, "USD", "2024", "kW")
    )
    assert entry.columns == {
        "year": "Year",
        "cost": "Price (2024 USD/kW)",
        "cumulative_production": "Cumulative capacity (MW)",
    }
    assert as_given(entry, first.drafting) == Source(file=entry.file, unit="GW")


def test_a_doubt_about_a_guess_is_told_when_the_guess_is_stored(take):
    first = take(f"Year,Price (USD),Cumulative capacity at start of year (MW)\n{BODY}")
    assert first.entry.strict
    expect(first.doubts, "doubtful-column", "start of year")


def test_terms_that_still_fit_are_kept_whatever_columns_are_added(take):
    first = take(FIRST)
    wider = "Cost (EUR),Year,Price (2024 USD/kW),Additions (GW),Cumulative capacity (MW)\n"
    second = take(f"{wider}1,2020,9,5,10\n2,2021,8,6,20\n", first)
    assert (second.entry, second.notes) == (first.entry, [])


def test_a_guesser_that_has_changed_its_mind_changes_no_term(take, monkeypatch):
    first, pin = take(FIRST), drafting.pinned_options
    monkeypatch.setattr(
        drafting, "pinned_options", lambda *both: entry_with(pin(*both), cost_scale=1000)
    )
    assert take(FIRST + "2022,7,40\n", first).entry == first.entry


@pytest.mark.parametrize("at_hand", [True, False])
@pytest.mark.parametrize(
    ("old", "new", "key", "value"),
    [
        ("2024 USD", "2025 USD", "price_year", "2025"),
        ("2024 USD", "2024 EUR", "currency", "EUR"),
        ("2024 USD", "thousand 2024 USD", "cost_scale", 1000),
        ("2024 USD", "USD", "price_year", None),
        ("/kW", "/W", "cost_per", "W"),
        ("(MW)", "(GW)", "unit", "GW"),
    ],
)
def test_a_header_that_states_other_money_is_drafted_again(take, old, new, key, value, at_hand):
    second = take(FIRST.replace(old, new), take(FIRST), at_hand=at_hand)
    assert (getattr(second.entry, key), second.entry.strict) == (value, True)
    expect(second.notes, "drafted-again", key)


def test_a_title_that_states_another_year_is_drafted_again(take):
    table = f"Prices in constant 2024 US dollars\n\nYear,Price,Cumulative capacity\n{BODY}"
    first = take(table)
    second = take(table.replace("2024", "2025"), first)
    assert (first.entry.price_year, second.entry.price_year) == ("2024", "2025")


def test_a_new_column_of_currencies_is_not_overridden_by_a_drafted_one(take):
    first = take(f"Prices in US dollars\nYear,Price,Cumulative capacity\n{BODY}")
    take("Year,Price,Cumulative capacity,Currency\n2020,9,10,USD\n2021,8,20,EUR\n", first)
    assert take.rows()["currency"].tolist() == ["USD", "EUR"]


def test_a_flag_or_an_edit_wins_over_a_drafted_key_and_is_not_drafted_again(take):
    first, later = take(FIRST), FIRST.replace("USD", "EUR")
    for second in (take(later, first, price_year=2020), take(later, first, {"price_year": 2020})):
        assert (second.entry.price_year, second.entry.currency) == ("2020", "EUR")
        assert "price_year" not in second.drafting.drafted


def test_another_column_brings_its_own_money(take):
    table = "Year,Price (2024 USD/kW),Other (2015 EUR/W),Cumulative (MW)\n2020,9,3,1\n2021,8,2,2\n"
    first = take(table, columns={"cost": "Price (2024 USD/kW)"})
    entry = take(table, first, columns={"cost": "Other (2015 EUR/W)"}).entry
    assert (entry.currency, entry.price_year, entry.cost_per) == ("EUR", "2015", "W")


def test_a_renamed_header_is_refused_with_the_columns_and_the_flag_that_settles_it(take):
    first, later = take(FIRST), FIRST.replace("Price (2024", "Retail price (2025")
    shown = '#2 "Retail price (2025 USD/kW)"'
    with refused("header-gone", "Price (2024", "--column cost=HEADER", shown, at="a.csv"):
        take(later, first)
    entry = take(later, first, columns={"cost": "Retail price (2025 USD/kW)"}).entry
    assert (entry.price_year, entry.unit, entry.strict) == ("2025", "MW", True)


def test_a_column_that_is_gone_is_refused_until_it_is_left_out(take):
    first, later = take(FIRST), "Year,Price (2024 USD/kW)\n2020,9\n2021,8\n"
    with refused("header-gone", "--column cumulative_production=HEADER"):
        take(later, first)
    take(later, first, columns={"cumulative_production": ""})
    assert take.rows()["cost"].tolist() == [9, 8]


def test_a_column_that_the_last_edition_had_too_is_no_successor(take):
    both = "Year,Price (USD),Price (EUR)\n2020,9,8\n2021,8,7\n"
    first = take(both, columns={"cost": "Price (USD)"})
    with refused("header-gone", "Price (USD)"):
        take("Year,Price (EUR)\n2020,8\n2021,7\n", first)


def test_a_column_that_is_named_by_position_must_keep_its_header(take):
    first = take("Year,North,South\n2020,9,3\n2021,8,2\n", columns={"cost": "#2"})
    swapped = "Year,South,North\n2020,3,9\n2021,2,8\n"
    with refused("column-moved", '"North"', '"South"', "--column cost=North", at="a.csv"):
        take(swapped, first)
    take(swapped, first, columns={"cost": "North"})
    assert take.rows()["cost"].tolist() == [9, 8]
    assert take(swapped, first, columns={"cost": "#2"}).drafting.headers == {"#2": "South"}


def test_columns_that_have_swapped_are_settled_by_one_command(take):
    first = take("Year,a,b\n2020,9,3\n2021,8,4\n", columns={"cost": "#2", "production": "#3"})
    swapped = "Year,b,a\n2020,3,9\n2021,4,8\n"
    with refused("column-moved", "a.csv --column cost=a --column production=b`") as caught:
        take(swapped, first)
    assert len(caught.value.faults) == 1
    take(swapped, first, columns={"cost": "a", "production": "b"})
    assert take.rows()[["cost", "production"]].to_numpy().tolist() == [[9, 3], [8, 4]]


def test_the_command_for_a_moved_column_keeps_the_columns_just_named(take):
    first = take("Year,a,b\n2020,9,3\n2021,8,4\n", columns={"cost": "#2", "production": "#3"})
    with refused("column-moved", "--column cost=a --column production=b`"):
        take("Year,b,c,a\n2020,3,1,9\n2021,4,1,8\n", first, columns={"cost": "a"})


def test_the_parts_of_a_sum_are_followed(take):
    table = "Year,Price (USD),North (MW),South (MW)\n2020,9,1,2\n2021,8,3,4\n"
    first = take(table, columns={"production": ["North (MW)", "South (MW)"]})
    entry = take(table.replace("MW", "GW"), first).entry
    assert (entry.names_of("production"), entry.unit) == (("North (GW)", "South (GW)"), "GW")


def test_the_rows_of_a_wide_table_are_followed(take):
    table = "Item,2020,2021,2022\nPrice (2024 USD/kW),9,8,7\nCumulative capacity (MW),10,20,40\n"
    take(table.replace("2024", "2025"), take(table))
    assert set(take.rows()["price_year"]) == {"2025"}


def test_a_workbooks_only_sheet_may_get_another_name(take, tmp_path):
    def workbook(title):
        book = openpyxl.Workbook()
        book.active.title = title
        for line in FIRST.splitlines():
            book.active.append(line.split(","))
        book.save(tmp_path / f"{title}.xlsx")
        return tmp_path / f"{title}.xlsx"

    assert take(workbook("Data 2025"), take(workbook("Data 2024"))).entry.sheet == "Data 2025"


def test_under_the_users_own_strict_nothing_is_drafted_or_followed(take):
    first = take(FIRST, strict=True, columns={"year": "Year", "cost": "Price (2024 USD/kW)"})
    assert (first.drafting.drafted, first.entry.price_year) == ({}, None)
    with refused("header-gone"):
        take(FIRST.replace("2024", "2025"), first)


def test_what_strict_terms_cannot_say_is_noted_and_read_as_before(take):
    factors = take("year,Steel (2020 USD/t)\n2020,9\n2021,8\n", kind="factors")
    assert not factors.entry.strict
    expect(factors.notes, "not-stored-strictly")
    assert not of_kind(take(FIRST).notes, "not-stored-strictly")


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("cost", "cost (USD nominal)", True),
        ("LCOE, 2020$/MWh", "LCOE, 2023$/kWh", True),
        ("Capacity (MW)", "Capacity (MW/yr)", False),
        ("Module price (USD)", "System price (EUR)", False),
        ("Price ($/W, survey of 2009)", "Price ($/W, survey of 2010)", False),
        ("Capacity 2024 (MW)", "Capacity 2025 (GW)", False),
    ],
)
def test_headers_are_the_same_if_only_their_money_or_unit_differs(old, new, same):
    assert differs_only_in_measure(old, new) == same
