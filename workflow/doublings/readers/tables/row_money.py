"""Each row's money and unit: from its own cells, else its column's header, else the title.

A strict reading takes nothing from a header or a title, and only warns of what they state.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from doublings.errors import typed
from doublings.messages import Message
from doublings.readers.grid import Records, cell_text
from doublings.readers.tables.cells import MISSING, currency_marks
from doublings.readers.tables.column_names import column_flag, unique_column_name
from doublings.readers.tables.columns import ColumnRoles, sample_cells
from doublings.readers.tables.qualifier_columns import money_bases
from doublings.readers.tables.roles import AMOUNT_ROLES
from doublings.readers.words.currencies import currency_in
from doublings.readers.words.header_money import DOLLAR_CURRENCIES, HeaderMoney
from doublings.readers.words.headers import Header, parse_header
from doublings.readers.words.series_units import unit_changes
from doublings.readers.words.units import conversion_factor, parse_unit
from doublings.settings.reading import ReadOptions

_AMOUNT = re.compile(
    r"(?i)(?<!not )convert|exchange rate|\d ?\w+ ?= ?\d|[$€£] ?(?!10*\b)\d{1,3}(\.\d+)? ?[mb]"
)


@dataclass(frozen=True)
class RowMoney:
    """The money that a table states for each row's cost, and what to tell the user of it."""

    labels: pd.DataFrame
    """Each row's `currency`, `price_year`, `cost_per` and `scale`."""
    faults: dict[int, Message]
    how: str
    """A clause on the scale and the title that were applied, for `Reading.how`."""
    warnings: list[Message]


def clean_currency(text: str) -> str | None:
    """Give the ISO code that a declared or stated currency means, `none` or "", or else None."""
    if text.lower() in ("", "none"):
        return text.lower()
    if parse_header(text).money.scale != 1:
        return None
    return text.upper() if re.fullmatch("[A-Za-z]{3}", text) else currency_in(text) or None


def clean_price_year(text: str) -> str | None:
    """Give a price year as rows hold it: a year, `nominal`, `unknown` or "", or else None."""
    text = {"current": "nominal"}.get(text.lower(), text.lower()).removesuffix(".0")
    return text if re.fullmatch(r"|nominal|unknown|[12]\d{3}", text) else None


def label_texts(table: Records, columns: ColumnRoles, role: str) -> list[str]:
    """Give the cells of a role's column as text: "" where missing, or if there is no column."""
    if role not in columns.found:
        return [""] * len(table.rows)
    missing = MISSING - {"none", "w"}
    return ["" if text.lower() in missing else text for text in table.texts(columns.found[role])]


def _names_dollar(money: HeaderMoney, signed: HeaderMoney) -> bool:
    """Tell whether `money` says which dollar the bare sign of `signed` stands for."""
    return signed.any_dollar and signed.currency == "USD" and money.currency in DOLLAR_CURRENCIES


def _merge_money(first: HeaderMoney, *others: HeaderMoney) -> HeaderMoney:
    """Take each part of a money from the first that states it."""
    for other in others:
        first = replace(
            first,
            currency=other.currency
            if _names_dollar(other, first)
            else first.currency or other.currency,
            price_year=first.price_year or other.price_year,
            per=first.per or other.per,
            scale=first.scale if first.scale != 1 else other.scale,
        )
    return first


def sentences(caption: str) -> list[str]:
    """Split a title or footnote into sentences, without an opening such as "Note: "."""
    return re.split(r";|(?<=\w{5})\. |^[\w .]{1,14}: ", caption)


def stated_money(sentence: str) -> HeaderMoney | None:
    """Give the money that a sentence states as the table's, not as a sum or another quantity's."""
    header = parse_header(sentence)
    money = header.money
    basis = re.search(
        r"(?i)\b(nominal|constant|real|current prices|then.year|outturn|adjusted for inflation)\b",
        sentence,
    )
    other = header.named and header.role != "cost" and not money.per
    amount = _AMOUNT.search(sentence) or any(stray[0].isdigit() for stray in money.strays)
    scaled = header.role == "cost" and money.scale != 1
    says = money.stated or scaled or (basis and money.price_year)
    return money if says and not (other or amount) else None


def _caption_money(table: Records, of_header: HeaderMoney) -> tuple[HeaderMoney, str]:
    """Give the money of the titles and footnotes, if they agree, and the first sentence on it."""
    found = {}
    for caption in table.captions:
        for sentence in sentences(caption):
            money = stated_money(sentence)
            if money and (
                money.currency in ("", of_header.currency or money.currency)
                or _names_dollar(money, of_header)
            ):
                found[money] = sentence.strip()
    codes, years = ({getattr(m, part) for m in found} - {""} for part in ("currency", "price_year"))
    if not found or len(codes) > 1 or len(years) > 1:
        return HeaderMoney(), ""
    return _merge_money(*found), next(iter(found.values()))


def _doubts(text: str, money: HeaderMoney, options: ReadOptions) -> Iterator[Message]:
    if money.strays and options.cost_scale is None and options.currency != "none":
        yield (
            Message(
                f'"{" ".join(money.strays)}" in "{text}" was not understood, and the costs '
                "were taken as they stand. --cost-scale 1 confirms that; another factor "
                "scales them.",
                kind="unknown-money-words",
            )
        )
    if options.strict:
        return
    if options.currency is None and money.other_currency:
        yield (
            Message(
                f'"{text}" names two currencies, and was taken to be in {money.currency}. '
                f"--currency {money.other_currency} takes the other.",
                kind="two-currencies",
            )
        )
    if options.price_year is None and money.also_nominal:
        yield (
            Message(
                f'"{text}" says both nominal and {money.price_year}. It was taken to be in '
                f"prices of {money.price_year}; --price-year nominal deflates it.",
                kind="nominal-and-real",
            )
        )
    if options.price_year is None and money.other_year and not money.price_year and money.stated:
        yield (
            Message(
                f'The {money.other_year} in "{text}" was not taken for the price year. '
                f"If it is that, give --price-year {money.other_year}.",
                kind="possible-price-year",
            )
        )


def _as_settled(money: HeaderMoney, options: ReadOptions) -> HeaderMoney:
    """Give words that allow two moneys the one that the user declared, which is no conflict."""
    currency = clean_currency(options.currency or "") or ""
    dollar = money.any_dollar and money.currency == "USD" and currency in DOLLAR_CURRENCIES
    if currency and (dollar or currency == money.other_currency):
        money = replace(money, currency=currency)
    if money.also_nominal and clean_price_year(options.price_year or "") == "nominal":
        money = replace(money, price_year="nominal")
    return money


def _unheeded_words(
    text: str, money: HeaderMoney, labels: pd.DataFrame, options: ReadOptions
) -> Iterator[Message]:
    """Warn where a header or a title states a money that a strict reading does not have.

    `labels` has what the rows' own cells and the publisher state.
    """
    flags = []
    for label, stated, declared, flag in (
        ("currency", money.currency, clean_currency(options.currency or ""), "--currency"),
        (
            "price_year",
            money.price_year,
            clean_price_year(options.price_year or ""),
            "--price-year",
        ),
    ):
        if not stated or (labels[label] != "").any():
            continue
        if not declared:
            flags.append(f"{flag} {stated}")
        elif declared != stated:
            yield overridden_warning(label, stated, declared)
    if money.scale != 1 and options.cost_scale is None and (labels["scale"] == 1).all():
        flags.append(f"--cost-scale {money.scale:.15g}")
    if flags:
        yield Message(
            f'A strict reading takes no money from "{text[:80]}". If that is the costs\' money, '
            f"give {' '.join(flags)}.",
            kind="undeclared-money",
        )


def _unheeded_bases(
    table: Records, columns: ColumnRoles, labels: pd.DataFrame, options: ReadOptions
) -> Iterator[Message]:
    """Warn where a strict reading has no price year, and a column calls costs nominal or real."""
    if options.price_year is None and (labels["price_year"] == "").all():
        for word in list(filter(None, money_bases(table, columns.found.values())))[:1]:
            yield Message(
                f'A column says "{word}", and a strict reading takes no money from it. If it is '
                f"of the costs, name it with {column_flag('price_year', 'HEADER')}.",
                kind="undeclared-money",
            )


def overridden_warning(label: str, stated: str, declared: str) -> Message:
    """Warn that a declared money or unit, such as the `currency`, is not the file's own."""
    return Message(
        f"The file's {label} is {stated}; {declared} was declared and used.",
        kind="declaration-overrides-file",
    )


def _overridden_titles(
    table: Records, columns: ColumnRoles, scale: float, options: ReadOptions
) -> Iterator[Message]:
    """Warn where a title has another `scale` or unit than a strict reading declares.

    A new edition may change its title and keep its headers.
    """
    if scale != 1 and options.cost_scale not in (None, scale):
        yield overridden_warning("cost_scale", f"{scale:.15g}", f"{options.cost_scale:.15g}")
    amounts = [columns.header(role) for role in AMOUNT_ROLES if role in columns.found]
    if options.unit and amounts and not any(header.unit for header in amounts):
        titled = _caption_unit(table)
        if titled and not same_unit(titled, options.unit):
            yield overridden_warning("production_unit", titled, options.unit)


def same_unit(unit: str, other: str) -> bool:
    """Tell whether two texts are spellings of one unit."""
    return unit == other or conversion_factor(unit, other) == 1


def _unused_moneys(table: Records, columns: ColumnRoles, options: ReadOptions) -> Iterator[Message]:
    """Warn of an unused column whose every cell is a money, such as `€2018/kW`, if they differ."""
    labels = {"unit", "currency", "cost_per"} & {*columns.found, *options.columns}
    for column in () if labels else table.visible_columns:
        if column in columns.found.values() or table.headers[column] in options.further:
            continue
        moneys = {}
        for text in dict.fromkeys(map(cell_text, sample_cells(table, column))):
            header = parse_header(text)
            if header.subject or not (header.money.currency and header.money.per):
                break
            moneys[header.money] = text
        else:
            if len(moneys) > 1:
                first, second = list(moneys.values())[:2]
                yield Message(
                    f'"{table.headers[column]}" has "{first}" and "{second}", and was not used. '
                    f"If that is each cost's money, give "
                    f"{column_flag('unit', unique_column_name(table, column))}, and if not, "
                    f"{column_flag('unit', '')}.",
                    kind="unused-money-column",
                )


def _money_of_cells(
    cells: tuple[str, ...], header: HeaderMoney, options: ReadOptions
) -> HeaderMoney:
    """Give a row's money from its cells, and else from `header`.

    Text that is not understood stays as it is, to be refused later.
    """
    currency, year, per, unit, mark, basis = cells
    in_currency, in_per = parse_header(currency).money, parse_header(per).money
    if not in_currency.currency or re.fullmatch("[A-Z]{3}", currency):
        in_currency = HeaderMoney(currency) if in_currency.scale == 1 else in_currency
    if not (in_per.stated or re.match(r"(?i)/|per\b", per)):
        in_per = HeaderMoney(per=per)
    elif per.startswith("/"):
        in_per = HeaderMoney(per=per[1:].strip())
    in_unit = parse_header(unit).money
    # A bare dollar sign under a header that names Canadian dollars is a Canadian dollar.
    signed = "" if mark == "$" and header.currency else currency_in(mark)
    in_basis = parse_header(basis).money
    in_year = parse_header(year).money
    if not (in_year.price_year and not in_year.strays):
        in_year = HeaderMoney(price_year=year)
    stated = (in_year, in_currency, in_per, in_unit, HeaderMoney(signed, any_dollar=mark == "$"))
    return _merge_money(*(_as_settled(money, options) for money in stated), header, in_basis)


def is_of_cost(unit: str) -> bool:
    """Tell whether a cell in a column of units is the cost's, and not production's."""
    money = parse_header(unit).money
    return money.stated or bool(money.per and not parse_header(unit).unit)


def money_of_rows(
    table: Records, columns: ColumnRoles, role: str, options: ReadOptions
) -> RowMoney:
    """Work out each row's currency, price year, unit and scale for the column of `role`."""
    header = columns.header(role)
    titled, caption = _caption_money(table, header.money)
    warnings = list(_doubts(header.text, header.money, options))
    # Beside other money columns, a title may be about any of them.
    shared = sum(h.role in ("cost", "total_cost") for h in columns.headers.values()) > 1
    if titled.scale != 1 and header.money.scale == 1 and (shared or header.money.stated):
        if options.cost_scale is None:
            warnings.append(
                Message(
                    f'"{caption[:80]}" has a scale and "{header.text}" has none, so none '
                    f"was applied. --cost-scale {titled.scale:.15g} applies it.",
                    kind="title-scale-not-applied",
                )
            )
        titled = replace(titled, scale=1)
    worded = header.money if shared else _merge_money(header.money, titled)
    published = columns.published.get(columns.found[role], Header("")).money
    common = _as_settled(published if options.strict else worded, options)
    bases = [""] * len(table.rows) if options.strict else money_bases(table, columns.found.values())
    units = label_texts(table, columns, "unit")
    of_cost = "value" in columns.found or any(map(is_of_cost, set(units)))
    cells = list(
        zip(
            *(label_texts(table, columns, name) for name in ("currency", "price_year", "cost_per")),
            units if of_cost else [""] * len(units),
            currency_marks(table.column(columns.found[role])),
            bases,
            strict=True,
        )
    )
    moneys = {row: _money_of_cells(row, common, options) for row in dict.fromkeys(cells)}
    for unit in dict.fromkeys(row[3] for row in moneys):
        warnings += _doubts(unit, parse_header(unit).money, options)
    by_row = [moneys[row] for row in cells]
    labels = pd.DataFrame(
        {
            "currency": pd.array([money.currency for money in by_row], dtype="str"),
            "price_year": pd.array([money.price_year for money in by_row], dtype="str"),
            "cost_per": pd.array([money.per for money in by_row], dtype="str"),
            "scale": np.array([money.scale for money in by_row], float),
        }
    )
    warnings += _unused_moneys(table, columns, options)
    if options.strict:
        warnings += _unheeded_bases(table, columns, labels, options)
        text = header.text if worded == header.money else caption
        warnings += _unheeded_words(text, _as_settled(worded, options), labels, options)
        of_title = worded.scale if header.money.scale == 1 else 1
        warnings += _overridden_titles(table, columns, of_title, options)
    if options.cost_scale is not None:
        labels["scale"] = options.cost_scale
    how = []
    if scales := sorted(set(labels["scale"]) - {1.0}):
        how.append(f"multiplied by {' or '.join(f'{scale:,.15g}' for scale in scales)}")
    if worded != header.money and not options.strict:
        how.append(f'as "{caption[:80]}" says')
    faults = (
        _mixed_kinds(table, columns, units, role) if of_cost and "unit" in columns.found else {}
    )
    return RowMoney(labels, faults, ", ".join(how), warnings)


def _kind_of_unit(unit: str) -> tuple[bool, bool]:
    money = parse_header(unit).money
    return money.stated, bool(money.per)


def _mixed_kinds(
    table: Records, columns: ColumnRoles, units: list[str], role: str
) -> dict[int, Message]:
    """Fault the rows whose unit differs in kind from their series' first: years beside EUR/kW."""
    names = (label_texts(table, columns, name) for name in ("technology", "entity"))
    cells = table.texts(columns.found[role])
    used = [unit if cell else "" for unit, cell in zip(units, cells, strict=True)]
    return {
        row: Message(
            f'the unit is "{units[row]}", which is of another kind than the "{first}" of the '
            "series' other rows. Keep rows of one kind.",
            kind="mixed-units",
            at=table.where(row, columns.found[role]),
        )
        for row, first in unit_changes(list(zip(*names, strict=True)), used, _kind_of_unit).items()
    }


def _caption_unit(table: Records) -> str:
    """Find the unit that a title or footnote gives production, as in "shipments in thousands"."""
    parsed = (parse_header(text) for caption in table.captions for text in sentences(caption))
    units = {
        header.unit
        for header in parsed
        if header.role in AMOUNT_ROLES
        and header.named
        and not (header.misfit or header.money.stated)
        if parse_unit(header.unit)
        and re.search(rf"(?i)(\bin |\(){re.escape(header.unit[:3])}", header.text)
    }
    return units.pop() if len(units) == 1 else ""


def unit_of_rows(
    table: Records, columns: ColumnRoles, role: str, options: ReadOptions
) -> pd.Series:
    """Give each row's unit for one column of production: from a cell, the header or a title.

    In a strict reading, the publisher's unit stands for the last two.
    """
    units = label_texts(table, columns, "unit")
    if "value" in columns.found:
        known = {unit: parse_header(unit).unit for unit in set(units)}
    else:
        of_cost = any(map(is_of_cost, set(units)))
        known = {unit: "" if of_cost else unit for unit in set(units)}
    cells = zip(label_texts(table, columns, "production_unit"), units, strict=True)
    if options.strict:
        header = columns.published.get(columns.found[role], Header("")).unit
    else:
        header = columns.header(role).unit or _caption_unit(table)
    texts = [stated or known[unit] or header for stated, unit in cells]
    yearless = {text: re.sub(r"(?i) ?(/ ?|per )(year|yr|a)$", "", text) for text in set(texts)}
    return pd.Series([yearless[text] for text in texts], dtype="str")


def in_one_unit(rows: pd.DataFrame, yearly: pd.Series) -> tuple[pd.DataFrame, list[Message]]:
    """Convert yearly production from the units `yearly` to those of the cumulative production.

    Where they are of another kind it is left out, with a warning.
    """
    total = rows["production_unit"]
    sizes = [
        conversion_factor(one, two) if one and two else 1.0
        for one, two in zip(yearly, total, strict=True)
    ]
    apart = np.isnan(sizes) & rows["production"].notna()
    warnings = [
        Message(
            f"Yearly production is in {yearly[row]} and cumulative production in {total[row]}, "
            f"so only the cumulative was used. --column "
            f"{typed('cumulative_production=')} uses the other.",
            kind="production-units-differ",
        )
        for row in rows.index[apart][:1]
    ]
    unit = total.where(total != "", yearly)
    return rows.assign(production=rows["production"] * sizes, production_unit=unit), warnings
