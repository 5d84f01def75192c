"""What a file says beside its headers' plain words: origins, footnotes, totals and qualifiers."""

import openpyxl
import pytest

BODY = "2016,90,10\n2017,80,30\n2018,70,60\n"
PLAIN = f"Year,Cost ($/kW),Cumulative (MW)\n{BODY}"


@pytest.fixture
def prepare(cli, tmp_path):
    def call(text, *flags):
        (file := tmp_path / "a.csv").write_text(text)
        outcome = cli("prepare", file, "--json", *flags)
        rows = outcome.json if outcome.code == 0 else [{}]
        return {name: [row[name] for row in rows] for name in rows[0]}, outcome.err

    return call


@pytest.mark.parametrize(
    ("header", "currency"),
    [
        ("Cost (USD2020/kW, converted from EUR)", "USD"),
        ("Cost (2020 $/kW, converted from euros)", "USD"),
        ("Cost (2020 EUR/kW; original in CNY)", "EUR"),
        ("Cost (2020 USD/kW at 1.14 USD/EUR)", "USD"),
        ("Cost (2020 USD/kW, rebased from 2015 USD)", "USD"),
        ("Cost (originally 2015 USD, now 2020 EUR/kW)", "EUR"),
        ("Cost ($/kW, inflation-adjusted to 2020)", "USD"),
        ("Cost ($/kW, real, Dec 2020)", "USD"),
        ("Cost from survey (2020 $/kW, CAD)", "CAD"),
    ],
)
def test_where_money_came_from_is_not_what_it_is(prepare, header, currency):
    rows, _ = prepare(f'Year,"{header}",Cumulative (MW)\n{BODY}')
    found = [rows[name][0] for name in ("cost", "currency", "price_year", "cost_per")]
    assert found == [90, currency, 2020, "kW"]


def test_a_footnote_says_which_dollar(prepare):
    rows, _ = prepare(PLAIN + '\n"Note: $ are Australian dollars, real 2020."\n')
    assert (rows["currency"][0], rows["price_year"][0]) == ("AUD", 2020)


def test_a_column_says_that_prices_are_nominal(prepare):
    text = PLAIN.replace("(MW)", "(MW),Basis").replace("0\n", "0,nominal\n")
    assert prepare(text, "--money", "USD2018")[0]["cost"] == pytest.approx(
        prepare(PLAIN, "--money", "USD2018", "--price-year", "nominal")[0]["cost"]
    )


@pytest.mark.parametrize(
    ("header", "experience", "warned"),
    [
        ("Total installed capacity (MW, yearly)", [10, 30, 60], True),
        ("Installed capacity (MW, annual data)", [10, 30, 60], True),
        ("Sales (MW, stock)", [10, 30, 60], False),
        ("Shipments (MW, incl. all previous years)", [10, 30, 60], False),
        ("Capacity (MW, annual)", [10, 40, 100], True),
        ("Annual capacity (MW)", [10, 40, 100], False),
        ("Capacity (MW, flow)", [10, 40, 100], False),
        ("Capacity brought online (MW)", [10, 40, 100], False),
    ],
)
def test_a_stock_is_told_from_a_flow(prepare, header, experience, warned):
    text = f'Year,Cost (2020 $/kW),"{header}"\n{BODY}'
    rows, said = prepare(text, "--initial", "zero", "--timing", "end")
    yearly = " production is" in said
    assert (prepare(text)[0], rows)[yearly]["experience"] == experience
    assert ("may be yearly or cumulative" in said) == warned


def test_a_long_table_has_a_column_for_cumulative_and_for_scale(prepare):
    text = "Year,Parameter,Value,Unit,Type\n" + "".join(
        f"{year},Price,{cost},USD2020/kW,thousands\n{year},Shipments,{made},MW,cumulative\n"
        for year, cost, made in (line.split(",") for line in BODY.split())
    )
    rows, _ = prepare(text)
    assert (rows["cost"], rows["experience"]) == ([90e3, 80e3, 70e3], [10, 30, 60])


def quarters(header, made, total=""):
    return f'Year,Quarter,Cost (2020 $/kW),"{header}"\n' + "".join(
        "".join(f"{year},Q{n},9,{factor * own}\n" for n, own in enumerate(made, 1))
        + (f"{year},{total},8,{factor * 10}\n" if total else "")
        for year, factor in ((2016, 1), (2017, 2))
    )


@pytest.mark.parametrize("total", ["Total", "FY", "Full year", "Q1-Q4"])
def test_a_year_is_not_added_to_its_own_quarters(prepare, total):
    text = quarters("Shipments (MW)", [1, 2, 3, 4], total) + f"2018,{total},7,40\n"
    rows, said = prepare(text, "--repeats", "mean")
    assert (rows["production"], rows["cost"]) == ([10, 20, 40], [8, 8, 7])
    assert "warning" not in said


def test_kept_quarters_lose_their_total_and_a_wrong_total_is_told(prepare):
    flags = ("--repeats", "keep", "--initial", "5")
    rows, said = prepare(quarters("Shipments (MW)", [1, 2, 3, 5], "Total"), *flags)
    assert rows["production"] == [1, 2, 3, 5, 2, 4, 6, 10]
    assert "The periods of 2016-2017 do not sum" in said


def test_figures_for_the_year_to_date_are_not_summed(prepare):
    rows, _ = prepare(quarters("Shipments (MW, year to date)", [1, 3, 6, 10]), "--repeats", "mean")
    assert rows["production"] == [10, 20]


@pytest.mark.parametrize("header", ["Additions", "Annual additions"])
def test_half_a_year_is_not_a_years_production(prepare, header):
    said = prepare(f"Year,Cost,{header}\n{BODY}2019 H1,60,40\n")[1]
    assert "only a part of 2019" in said


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("2018", "2018*") + "* forecast\n",
        PLAIN.replace("2018", "2018†") + "\n* revised † Figures are projected by the authors\n",
        ",2016,2017,2018*\nCost,90,80,70\nCumulative,10,30,60\n\n*Projected\n",
    ],
)
def test_a_footnote_marks_a_projection(prepare, text):
    assert prepare(text)[0]["year"] == [2016, 2017]


@pytest.mark.parametrize("remark", ["below forecast", "IEA forecast archive", "pilot project"])
def test_a_remark_about_forecasts_marks_none(prepare, remark):
    text = PLAIN.replace("(MW)", "(MW),Comment").replace("30\n", f"30,{remark}\n")
    assert prepare(text)[0]["year"] == [2016, 2017, 2018]


@pytest.mark.parametrize("totals", [(110, "", ""), ("", "", 200), ("", 140, ""), (110, "", 200)])
def test_yearly_production_fills_the_gaps_of_the_cumulative(prepare, totals):
    lines = (f"{line},{total}\n" for line, total in zip(BODY.split(), totals, strict=True))
    rows, _ = prepare("Year,Cost,Additions,Cumulative\n" + "".join(lines))
    assert rows["experience"] == [110, 140, 200]


@pytest.mark.parametrize(
    "label",
    [
        "Before\u00a02016",
        "Pre-2016",
        "Up to 2015",
        "2015 and earlier",
        "Prior years",
        "Opening balance",
        "2000-2015",
        "To end 2015",
    ],
)
def test_an_opening_row_counts_and_a_row_of_sums_does_not(prepare, label):
    rows, _ = prepare(f"Year,Cost,Additions\n{label},,100\n{BODY}2016-2018,,100\n")
    assert rows["experience"] == [110, 140, 200]


def test_the_sections_of_a_wide_table_name_its_quantities(prepare):
    rows, _ = prepare(
        ",2016,2017,2018\nCost (2020 USD/kW)\nWind,9,8,7\nSolar,6,5,4\n"
        "Cumulative capacity (MW)\nWind,1,2,3\nSolar,10,20,30\n",
        "--technology",
        "Solar",
    )
    assert (rows["cost"], rows["experience"]) == ([6, 5, 4], [10, 20, 30])


def test_a_cost_is_preferred_to_the_price_of_something_else(prepare):
    rows, _ = prepare("Year,Gas price ($/MMBtu),Cost (2020 USD/kW)\n2016,3,90\n")
    assert rows["cost"] == [90]


def test_prices_over_those_of_the_year_before_are_no_index(prepare, tmp_path):
    def deflated(header, values):
        rows = "".join(f"{2014 + at},{value}\n" for at, value in enumerate(values))
        (index := tmp_path / "index.csv").write_text(f"Year,{header}\n{rows}")
        money = ("--currency", "GBP", "--price-year", "nominal", "--money", "GBP2018")
        return prepare(f"Year,Cost,Cumulative\n{BODY}", *money, "--indices", index)

    chained, _ = deflated("CPI (previous year = 100)", [102, 103, 102, 105, 102])
    assert chained["cost"] == pytest.approx([90 * 1.05 * 1.02, 80 * 1.02, 70])
    for values in ([1.02, 1.03, 1.02, 1.05, 1.02], [102, 103, 102, 105, 102]):
        assert "over those of the year before" in deflated("CPI", values)[1]
    assert deflated("CPI", [101, 103, 104, 106, 108])[0]["cost"][1] == pytest.approx(80 * 108 / 106)


@pytest.mark.parametrize(
    ("money", "factor"),
    [
        ("100 million CNY", 1e8),
        ("CNY 10 thousand", 1e4),
        ("10k RMB", 1e4),
        ("hundred million CNY", 1e8),
    ],
)
def test_a_scale_may_be_tens_or_hundreds_of_another(prepare, money, factor):
    rows, _ = prepare(f'Year,"Capex ({money}/MW, 2020 prices)",Cumulative\n{BODY}')
    assert rows["cost"][0] == 90 * factor


@pytest.mark.parametrize(
    ("header", "made"),
    [
        ("Production (MW/yr)", 4),
        ("Production (MW, annualised)", 4),
        ("Production (MW, annual rate)", 4),
        ("Production (bbl/day)", 4),
        ("Shipments (MW, trailing 12 months)", 7),
    ],
)
def test_rates_are_not_summed_over_quarters(prepare, header, made):
    rows, _ = prepare(quarters(header, [1, 3, 5, 7]), "--repeats", "mean")
    assert rows["production"] == [made, 2 * made]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            f"Annual capacity additions and costs\n\nYear,Cost,Capacity (MW)\n{BODY}",
            "may be yearly",
        ),
        ("Year,Cost,Shipments,Basis\n" + BODY.replace("\n", ",cumulative\n"), "may be yearly"),
        (f"Year,Cost,Sample capacity (MW)\n{BODY}", "it is the size of a sample"),
        (
            ",Pre-2016,2016,2017,2018\nCost,,9,8,7\nAdditions,40,1,2,3\n",
            '"Pre-2016" was left out. If',
        ),
        ("Year,Cost,Unit\n2016,9,2020 USD/t\n2017,8,2020 USD/t C\n", "t C"),
    ],
)
def test_a_doubt_is_told(prepare, text, said):
    assert said in prepare(text)[1]


def test_what_was_built_comes_before_what_it_generated(prepare):
    text = "Year,Cost ($/kW),Additions (MW),Cumulative generation (TWh)\n" + BODY.replace(
        "\n", ",7\n"
    )
    assert prepare(text)[0]["production"] == [10, 30, 60]


def test_a_footnote_says_that_prices_are_nominal(prepare):
    said = prepare(PLAIN + "\nNote: prices are not adjusted for inflation.\n")[1]
    assert "USD per kW, nominal" in said


def test_multipliers_are_no_index(prepare, tmp_path):
    factors = "2016,1.073\n2017,1.054\n2018,1.030\n2019,1.013\n2020,1\n"
    (index := tmp_path / "index.csv").write_text(f"Year,Multiplier\n{factors}")
    flags = ("--price-year", "nominal", "--money", "USD2020", "--indices", index)
    assert "as multipliers do" in prepare(PLAIN, *flags)[1]


def beside(header, *cells, base=PLAIN):
    lines = zip(base.splitlines(), [header, *cells], strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in lines)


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
def test_a_column_says_which_years_are_history(prepare, text, years):
    assert prepare(text)[0]["year"] == years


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
def test_words_on_where_history_ends_are_warned_of_and_can_be_followed(prepare, text):
    assert "speaks of projections" in prepare(text)[1]
    assert prepare(text, "--projections", "drop")[0]["year"] == [2016]


ADDED = PLAIN.replace("Cumulative", "Additions")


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
def test_a_part_of_the_last_year_is_not_a_years_production(prepare, text):
    rows, said = prepare(text, "--initial", "zero", "--timing", "end")
    assert rows["experience"] == [10, 40]
    assert "Marked as part of a year, so its production is left out: 2018" in said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (beside("Comment", "", "", '"Data error, do not use"'), "used all the same: 2018"),
        (beside("Include?", "Yes", "No", "Yes"), "used all the same: 2017"),
        (beside("Outlier", 1, 0, 0), "used all the same: 2016"),
        (f"{PLAIN}Note: 2017 is a misprint.\n", "used all the same: 2017"),
        (f"{ADDED}Note: 2018 is January to June.\n", "used as a whole year: 2018"),
        (beside("Notes", "", '"In EUR, not converted"', ""), "was not applied"),
        (f"{PLAIN}Note: costs before 2017 are in euros.\n", "was not applied"),
        (f"{PLAIN}Before 2017 in 2010 dollars.\n".replace("$", "2020 $"), "was not applied"),
        (beside("Notes", "", "", "nominal").replace("$", "2020 $"), "was not applied"),
    ],
)
def test_words_against_some_rows_are_warned_of(prepare, text, said):
    rows, told = prepare(text)
    assert rows["cost"] == [90, 80, 70]
    assert said in told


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
def test_harmless_words_beside_the_rows_change_nothing(prepare, text):
    rows, said = prepare(text.replace("($", "(2020 $"), "--initial", "zero", "--timing", "end")
    assert rows["experience"] == [10, 40, 100]
    assert "warning" not in said


@pytest.mark.parametrize("code", ["0", "-999"])
def test_a_number_that_a_note_calls_missing_is_missing(prepare, code):
    rows, _ = prepare(PLAIN.replace(",30", f",{code}") + f"\n{code} = data not available\n")
    assert rows["year"] == [2016, 2018]


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Coste (miles de EUR2020/MW)", 1e3),
        ("Coste (miles de euros de 2020/MW)", 1e3),
        ("Coste (mil EUR2020/MW)", 1e3),
        ("Custo (R$ mil/MW)", 1e3),
        ("Coste (mil millones EUR/GW)", 1e9),
        ("Coût (milliers d'euros 2020/MW)", 1e3),
        ("Cost ($ mil/MW)", 1e6),
        ("Cost ($/mile)", 1),
    ],
)
def test_a_scale_is_read_in_the_headers_language(prepare, header, scale):
    assert prepare(PLAIN.replace("Cost ($/kW)", header))[0]["cost"][0] == 90 * scale


@pytest.mark.parametrize(
    ("header", "cell", "none"),
    [("UNIT_MULT", 3, 0), ("Multiplier", 1000, 1), ("multiplier", "Thousands", "Units")],
)
def test_a_multiplier_scales_a_long_table_and_is_warned_of_elsewhere(prepare, header, cell, none):
    rows, said = prepare(
        f"Year,Variable,Value,Unit,{header}\n2016,Cost,90,USD/MW,{cell}\n"
        f"2016,Cumulative capacity,10,MW,{none}\n"
    )
    assert (rows["cost"], rows["experience"], rows["production_unit"]) == ([9e4], [10], ["MW"])
    assert "not applied" not in said
    assert "Not used" not in said
    assert "give --cost-scale 1000" in prepare(beside(header, cell, cell, cell))[1]
    assert "not applied" not in prepare(beside(header, none, none, none))[1]


def test_a_title_gives_the_unit_of_production(prepare):
    title = "Price in 2020 dollars; shipments in thousands of units"
    rows, _ = prepare(f"{title}\n\nYear,Price,Cumulative shipments\n{BODY}")
    assert (rows["cost"][0], rows["production_unit"][0]) == (90, "thousands of units")


def test_a_stock_at_new_year_is_doubted(prepare):
    said = prepare(PLAIN.replace("Cumulative", "Cumulative capacity at 1 January"))[1]
    assert "may not include its own year" in said


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("$", "2020 $").replace(",80,", ",80¹,"),
        PLAIN.replace("$", "2020 $").replace("Cumulative", "Fleet size"),
        beside("Price basis", *["2020 USD"] * 3),
        beside("Ccy", *["USD"] * 3).replace("Cost ($/kW)", "Cost per kW (2020 prices)"),
    ],
)
def test_further_spellings_need_no_flag(prepare, text):
    rows, _ = prepare(text)
    assert (rows["cost"], rows["experience"]) == ([90, 80, 70], [10, 30, 60])
    assert (rows["currency"][0], rows["price_year"][0]) == ("USD", 2020)


@pytest.mark.parametrize(
    ("code", "cost"),
    [
        ("#,##0,", 9000),
        ('"$"#,##0.0,,_);[Red]\\(0.0,,\\)', 9),
        ('#,##0,"k"', 9e6),
        ("#,##0", 9e6),
        ("0.00E+00", 9e6),
    ],
)
def test_a_workbook_is_read_as_its_number_formats_show_it(cli, tmp_path, code, cost):
    sheet = openpyxl.Workbook().active
    for row in (["Year", "Cost"], [2016, 9e6], [2017, 8e6]):
        sheet.append(row)
    for cell, own in (("A2", '0"A"'), ("A3", '0"F"'), ("B2", code)):
        sheet[cell].number_format = own
    sheet.parent.save(tmp_path / "a.xlsx")
    outcome = cli("prepare", tmp_path / "a.xlsx", "--json")
    assert [(row["year"], row["cost"]) for row in outcome.json] == [(2016, cost)]
    assert ("read as they are shown" in outcome.err) == (cost != 9e6)
