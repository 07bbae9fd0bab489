"""summary.xlsx: the results with units and formats, and what lies behind them."""

import textwrap
from dataclasses import astuple
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from wuigrid.io.files import whole_file
from wuigrid.io.results.reader import Results
from wuigrid.report import colours, words
from wuigrid.report.advice import wording
from wuigrid.report.advice.tables import SUMS
from wuigrid.report.assumptions import assumptions
from wuigrid.report.exports.columns import COLUMNS, Column
from wuigrid.report.exports.tables import ExportedTables, exported
from wuigrid.report.sources import sources
from wuigrid.report.summary import CONDITIONS, HOUSEHOLDS, RECOMMENDED_FIGURES, by_county
from wuigrid.report.units import units_of
from wuigrid.report.verdicts import BACKUP
from wuigrid.settings.group_table import HUB
from wuigrid.settings.price_table import PRICES

PLAIN_WORDS: dict[str, dict[Any, str]] = {
    "status": words.STATUSES,
    "heating": words.HEATING,
    "pick": words.PICKS,
    "decides_most": words.ASSUMPTIONS,
    "group": wording.GROUP_LABELS,
    **dict.fromkeys(("option", "best_option", "clean_option"), words.OPTIONS),
    **{name: {True: "yes", False: "no"} for name in ("meets_target", "available", "best")},
}
PLACE = ("community_id", "name", "county", "n_homes")
VERDICT = (
    *("backup_rank", "grid_only_dark_hours_per_year", "best_option", "chance_best", BACKUP, f"{BACKUP}_p10"),
    *(f"{BACKUP}_p90", "best_capital_usd", "backup_usd_per_home_hour", "decides_most"),
    *("chance_near_top", "break_even_controls_usd"),
)
ADVICE = (
    *("community_id", "name", "county", "group", "count", "option", "capital_usd", "cost_usd_per_year"),
    *("benefit_usd_per_year", "net_benefit_usd_per_year", "how_sure", "chance_advised", "chance_worth_it"),
    *("day_cost_usd", "advised_from_day_cost_usd", "advised_to_day_cost_usd", "outage_cost_usd_per_year"),
    *("running_usd_per_year", "pv_kw", "battery_kwh", "generator_kw", "fuel", "clean_option"),
    *("clean_capital_usd", "clean_benefit_usd_per_year", "clean_net_benefit_usd_per_year", "hazards"),
)
PLAN_MONEY = (
    *(
        "programme_usd",
        "grant_usd",
        "capital_usd",
        "running_usd_per_year",
        "cost_usd_per_year",
        "benefit_usd_per_year",
    ),
    *("benefit_usd_per_year_p10", "benefit_usd_per_year_p90"),
)
PLAN = (
    *("community_id", "name", "county", "group", "option", "count", *PLAN_MONEY, "fuel", "hub_name"),
    *("kept_at_half_value", "kept_at_double_value", "kept_with_recent_outages"),
)
_ABOUT_THE_ADVICE = (
    "Plan is what the study's budget should buy, with the best return first; without a budget, it is all "
    "that pays. It may fund part of a group. The sheet is missing if the plan buys nothing.",
    "Advice says what is worth doing for each group of customers, which may be nothing. Money is for the "
    "whole group, and is a mean over many trials of prices, outages and what outages cost.",
    "A close call does best on average, yet in most trials some other choice does better.",
    "What a day without power costs is partly assumed. The advice changes at the costs shown if all groups' "
    "move together; a blank or zero means that it does not.",
    "Counts are estimates, less those who own a generator. That of homes on wells is a default unless the "
    "study states it.",
    "A hub adds to the rest. Its count is the community's share of one. Its price and benefit are assumed.",
    wording.HUBS_IN_A_PLAN,
)
# These sheets hold the paper's microgrid, whose cost must not pass for that of the advice.
PAPERS_SHEETS = ("Communities", "Picks", "Counties")
PAPERS_COLUMNS = (
    *RECOMMENDED_FIGURES,
    *(
        "rank",
        "capital_usd_per_home",
        "excluded_wire_burial_usd",
        "net_usd_per_home_month",
        "net_usd_per_year",
    ),
    *("hours_avoided_per_home", "home_hours_per_1000_usd", "meets_target", "at_upper_bound"),
)
LEADING_COLUMNS = (
    "community_id",
    "name",
    "county",
    "status",
    "communities",
    "homes",
    "n_homes",
    "advice_rank",
    *SUMS,
)
HIDDEN = ("resilience_index",)  # kept for programs; it is 1 even where shutoffs have gaps
PROSE = "General"
HEADING = {"bold": True, "text_wrap": True, "valign": "top", "font_color": "white", "bg_color": colours.INK}
WRAPPED = {"text_wrap": True, "valign": "top"}
TEXT = {"align": "left", "indent": 1}  # clear of the figures on its left
NARROWEST, WIDEST, LINE_POINTS = 18, 70, 15


def write_workbook(
    results: Results, summary: pd.DataFrame, tables: ExportedTables, path: Path, title: str
) -> None:
    sheets = _plan_sheets(tables) | _advice_sheets(tables) | _verdict_sheets(summary, tables)
    sheets |= _figure_sheets(results, summary, tables) | _prose_sheets(results, title)
    with whole_file(path) as partial, xlsxwriter.Workbook(partial, {"constant_memory": True}) as book:
        book.set_properties({"title": title})
        for name, table in sheets.items():
            if "name" in table:
                table["name"] = table["name"].map(units_of(results.run).place_name)
            _write_sheet(book, name, table)


def _plan_sheets(tables: ExportedTables) -> dict[str, pd.DataFrame]:
    plan = tables.plan
    if plan.empty:
        return {}
    totals = plan.groupby(["group", "option"], as_index=False)[["count", *PLAN_MONEY]].sum()
    totals = totals.sort_values("programme_usd", ascending=False, ignore_index=True)
    if (is_hub := totals["group"] == HUB).any():
        totals["Note"] = pd.Series(wording.HUBS_IN_A_PLAN, totals.index).where(is_hub)
    sheets = _in_plain_words({"Plan": plan[list(PLAN)].copy(), "Plan in sum": totals})
    totals.loc[len(totals)] = {"group": "In all", **plan[list(PLAN_MONEY)].sum()}
    unused = [] if plan["grant_usd"].any() else ["grant_usd"]
    return {name: table.drop(columns=unused) for name, table in sheets.items()}


def _advice_sheets(tables: ExportedTables) -> dict[str, pd.DataFrame]:
    advice = tables.advice
    if advice.empty:
        return {}
    table = advice.assign(
        how_sure=advice["chance_advised"].map(wording.how_sure),
        hazards=[wording.hazards([burnt]) for burnt in zip(advice["option"], advice["fuel"], strict=True)],
    )
    return _in_plain_words({"Advice": table[list(ADVICE)].copy()})


def _figure_sheets(
    results: Results, summary: pd.DataFrame, tables: ExportedTables
) -> dict[str, pd.DataFrame]:
    picks = results.picks.reindex(
        columns=["community_id", "heating", "pick", *RECOMMENDED_FIGURES, "meets_target", "at_upper_bound"]
    )
    picks["name"] = picks["community_id"].map(summary.set_index("community_id")["name"])
    sheets = {
        "Communities": _advice_first(tables.communities),
        "Picks": exported(picks),
        "Counties": _advice_first(exported(by_county(summary))),
    }
    return _in_plain_words(sheets)


def _advice_first(table: pd.DataFrame) -> pd.DataFrame:
    leading = [key for key in LEADING_COLUMNS if key in table]
    return table[[*leading, *table.columns.drop(leading)]].copy()


def _verdict_sheets(summary: pd.DataFrame, tables: ExportedTables) -> dict[str, pd.DataFrame]:
    sheets = {
        "Verdicts": exported(summary.sort_values("backup_rank", kind="stable"), (*PLACE, *VERDICT)),
        "Options": tables.options.copy(),
        "Conditions": exported(summary, (*PLACE, *CONDITIONS, *HOUSEHOLDS)),
    }
    return _in_plain_words(sheets)


def _in_plain_words(sheets: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    for table in sheets.values():
        for key in PLAIN_WORDS.keys() & table.keys():
            table[key] = table[key].map(PLAIN_WORDS[key])
    return sheets


def _prose_sheets(results: Results, title: str) -> dict[str, pd.DataFrame]:
    settings = [
        (row.section, row.key, row.value if row.is_figure else row.text, row.meaning, row.source)
        for row in assumptions(results.run)
    ]
    notes = [
        title,
        "These results are for screening, not engineering. Only about two digits of a figure can be trusted.",
        *["The landscape is synthetic: these places and buildings are made up."] * results.run["synthetic"],
        *([words.NO_ADVICE] if results.advice.empty else _ABOUT_THE_ADVICE),
        f"Verdicts answers another question. {words.WHOLE_HOMES}, is its best option. Options has them all.",
        "Conditions holds what the advice and the verdicts rest on.",
        "The price of backup is an option's cost beyond the cheapest way to live without any.",
        "Communities and Counties add up the advice. Their columns on the paper's microgrid are not the "
        "advice: they put one on a shared meter in every community, whether or not that is allowed. Picks "
        "has its other designs.",
        "Net cost is the cost with the microgrid less the cost of doing nothing. Below zero, it is a saving.",
        words.SHARED_METER,
    ]
    return {
        "Assumptions": pd.DataFrame(settings, columns=["Section", "Setting", "Value", "Meaning", "Source"]),
        "Default prices": _default_prices(),
        "Sources": pd.DataFrame(
            map(astuple, sources(results.run)), columns=["Data", "Source", "Credit", "SHA-256"]
        ),
        "About": pd.DataFrame({"About these tables": notes}),
    }


def _default_prices() -> pd.DataFrame:
    """The table of prices. The sheet of assumptions says which of them the study replaces."""
    rows = [(p.key, p.case, p.value, p.unit, p.low, p.high, p.year, p.source) for p in PRICES]
    return pd.DataFrame(rows, columns=["Setting", "For", "Default", "Unit", "Low", "High", "Year", "Source"])


def _column(sheet_name: str, key: str) -> Column:
    """A column that COLUMNS does not know is prose, headed by its own name."""
    heading, number_format = COLUMNS.get(key, Column(key, PROSE))
    if sheet_name in PAPERS_SHEETS and key in PAPERS_COLUMNS:
        heading = f"Paper's microgrid: {heading}"
    return Column(heading, number_format)


def _write_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    columns = [_column(name, str(key)) for key in table]
    prose = [position for position, column in enumerate(columns) if column.number_format == PROSE]
    cells = table.to_numpy(object, na_value="")
    frozen_columns = 0 if columns[0].number_format == PROSE else 1 + ("name" in table)
    sheet.set_row(0, _height([column.heading for column in columns], NARROWEST))
    sheet.freeze_panes(1, frozen_columns)
    if frozen_columns:
        sheet.autofilter(0, 0, len(table), len(columns) - 1)
    for position, column in enumerate(columns):
        longest = max((len(cell) for cell in cells[:, position] if isinstance(cell, str)), default=0)
        side = TEXT if longest else {"align": "right"}
        style = (
            {"num_format": column.number_format} | side | (WRAPPED if column.number_format == PROSE else {})
        )
        width, options = (
            min(max(longest + 3, NARROWEST), WIDEST),
            {"hidden": table.columns[position] in HIDDEN},
        )
        sheet.set_column(position, position, width, book.add_format(style), options)
        sheet.write_string(0, position, column.heading, book.add_format(HEADING | side))
    for row, values in enumerate(cells.tolist(), start=1):
        if prose:
            sheet.set_row(row, _height([str(values[position]) for position in prose], WIDEST))
        for position, cell in enumerate(values):
            if not isinstance(cell, str):
                sheet.write_number(row, position, cell)
            elif cell:  # `write` would take =1+1 for a formula, and even this takes <r>...</r> for markup
                sheet.write_string(row, position, f"{cell} " if cell.endswith("</r>") else cell)


def _height(texts: list[str], column_width: int) -> int:
    """Of a row, in points. LibreOffice does not fit one to its wrapped text."""
    n_lines = max(len(textwrap.wrap(text, column_width - 3)) for text in texts)
    return LINE_POINTS * max(n_lines, 1) + 2
