"""The words of headers, by the part that they play. Any other word is taken to name a subject."""

import re

_PLACES = "domestic us u_s usa uk eu europe china germany japan india new_zealand new_york"
PLACES = frozenset(place.replace("_", " ") for place in _PLACES.split())
"""The fillers that name a part of the world. They leave a header's role as it is."""

# An underscore joins a phrase. A plural in -s need not be listed.
_WORDS = {
    # Nouns: what a column holds.
    "cost": "cost price lcoe lcoh lcos lcoa asp msrp occ unit_value preis preise kosten prix cout "
    "coût costo coste precio custo preço prezzo prijs pris 价格 成本",
    "outlay": "capex investment investition investissement inversión capital_expenditure",
    "sum": "revenue turnover spend spending expenditure budget outlay funding income umsatz "
    "market_size market_value sales_value production_value output_value contract_value gdp",
    "running_cost": "opex fom vom om o_m",
    "flow": "production prod prodution output shipment shipped sales sold produced delivered "
    "delivery deliveries manufactured made volume quantity qty registration produktion absatz "
    "menge stückzahl producción produccion produção produzione productie vente venta 产量",
    "addition": "addition added add zubau commissioned brought_online came_online",
    "installed": "installation installed install deployment deployed built build",
    "stock": "capacity capacities installed_base in_operation leistung kapazität bestand capacité "
    "capacidad potencia 装机容量",
    "fleet": "stock fleet fleet_size parc",
    "year": "year yr date time period day jahr année annee año ano anno år jaar fy cy datum fecha "
    "vintage "
    "年 年份",
    "part_of_year": "quarter qtr month half quartal monat",
    "error": "error uncertainty sd std stdev stddev se sigma deviation err",
    "index": "index indices",
    "rate": "rate",
    # A column with one of these holds neither a cost nor production, wherever the word stands.
    "derived": "% percent percentage pct share change growth delta log ln logarithm yoy cagr "
    "ratio fraction proportion reduction decline drop increase decrease difference diff rank "
    "doubling",
    # Nor does one that is named for one of these.
    "other": "factor size efficiency lifetime life tax subsidy credit margin premium saving "
    "utilisation utilization emission employment employee worker job patent source reference "
    "note comment flag stocks inventory retirement retired decommissioned loss losses "
    "density weight multiplier elasticity gap spread annotation type category id code "
    "inflation temperature diameter height",
    # These stand in for production only when asked to, or when cumulative.
    "use": "generation generated consumption demand import export",
    # What a noun is like.
    "cumulative": "cum cuml cumm acc accum cumsum accrued experience to_date running_total "
    "running_sum so_far all_time all_previous_years all_prior_years all_earlier_years "
    "ever since lifetime_total σ 累计",
    "annual": "annual annually yearly yealy pa annum each_year jährlich jährliche annuel "
    "annuelle anual",
    "new": "new newly flow incremental in_year in_the_year this_year that_year during "
    "non_cumulative not_cumulative noncumulative quarterly monthly neu neue",
    "running": "year_to_date ytd",
    "paced": "annualised annualized saar run_rate",
    "trailing": "trailing rolling ttm ltm",
    "before": "previous initial prior preceding beginning start opening lagged lag "
    "1_january january_1 1_jan jan_1",
    "total": "total overall aggregate aggregated sum gesamt programme program lot batch",
    "average": "average avg mean median typical rated each",
    "bound": "min max minimum maximum low high lower upper lowest highest percentile",
    "projected": "forecast forecasted projected projection predicted fitted target planned "
    "expected announced pipeline",
    "factory": "manufacturing factory",
    "nominal": "nominal current nom then_year ty outturn yoe year_of_expenditure "
    "as_spent money_of_the_day of_the_day unadjusted undeflated "
    "not_adjusted not_inflation_adjusted not_deflated laufende courants corrientes",
    "real": "real constant const deflated inflation_adjusted adjusted_for_inflation base_year "
    "base basis terms money reale konstante constants constantes",
    "cents": "¢ cent ct c eurocent pence penny paise øre öre fen",
    "preposition": "of for at by from to with without excl excluding ex incl including minus "
    "after before on vs versus de du des del der von für",
    "per": "per pro par por je",
    "filler": "in the a an and or as en x × value values number no amount level figure data "
    "approx est estimated actual reported historical weighted global world worldwide "
    "international national net gross end year_end end_of_year eoy calendar fiscal "
    f"financial observation {_PLACES} "
    "direct_current alternating_current current_density low_carbon high_voltage "
    "high_temperature low_temperature all selling equivalent cap",
}
_PHRASES = {
    tuple(word.split("_")): part for part, words in _WORDS.items() for word in words.split()
}
LONGEST_PHRASE = max(map(len, _PHRASES))
"""The most words that a listed phrase has."""

COST_NOUNS = ("cost", "outlay", "running_cost")
"""The parts of the nouns that name a cost."""
AMOUNT_NOUNS = ("flow", "addition", "installed", "stock", "fleet")
"""The parts of the nouns that name yearly or cumulative production."""
NOUNS = (
    *COST_NOUNS,
    "sum",
    *AMOUNT_NOUNS,
    "year",
    "part_of_year",
    "error",
    "index",
    "rate",
    "derived",
    "other",
    "use",
)
"""The parts of all words that can name what a column holds."""

SINGLE_THINGS = {"turbine", "plant", "unit", "module", "pack", "reactor", "project", "system"}
SINGLE_THINGS |= {"cell", "stack", "farm", "vehicle", "panel", "drive", "disk", "chip", "nominal"}
"""Words that may make a "capacity" the size of one thing, and not that of all that were built."""

_FAMILIES = {
    "solar": "solar pv photovoltaic csp",
    "wind": "wind onshore offshore",
    "batteries": "battery batteries lithium",
    "nuclear": "nuclear",
    "hydropower": "hydro hydropower",
    "hydrogen": "hydrogen electrolyser electrolyzer electrolysis",
}
TECHNOLOGY_FAMILIES = {
    word: family for family, words in _FAMILIES.items() for word in words.split()
}
"""The family of technologies that a word names.

Families often share a table, and one's cost must not be fitted to another's production.
"""
LOT_HEADER = r"(lot|batch)( (number|no|nr))?"
"""The pattern of a header that numbers lots."""


def part_of_speech(words: tuple[str, ...]) -> str | None:
    """Look up the part that a word or phrase in lower case plays, such as `cost` or `annual`."""
    singular = (*words[:-1], words[-1].removesuffix("s")) if len(words[-1]) > 3 else words
    if part := _PHRASES.get(words) or _PHRASES.get(singular):
        return part
    if len(words) > 1:
        return None
    if re.match(r"[ck]umm?ul|acc?umul|cum(cap|prod|inst|ship|sale|vol|out)", words[0]):
        return "cumulative"
    # A compound that is written as one word ends in its noun.
    ending = re.search(
        r"(cost|price|preise?|kosten|leistung|produktion|kapazität|menge|zubau)$", words[0]
    )
    return _PHRASES[ending[1],] if ending else None
