"""The page's part for the resilience index method."""

import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report.backup.parts import Columns, Part, dollars, in_unit, lines_by, size, table_of
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import percent, years
from wuigrid.report.units import US, Units


def _index(value: float, decimals: int = 3) -> str:
    """Never rounded up to 1, which would promise that nothing is lost."""
    return f"{value if value > 1 - 1e-9 else min(value, 1 - 0.1**decimals):.{decimals}f}"


INDEX: Columns = {"resilience_index": ("R", _index), "hourly_index": ("R, hour by hour", _index)}
NOTE = (
    "Prices are for new equipment, without fuel. A generator works or fails for the whole disruption: "
    "breakdowns while it runs are not counted."
)
PV_NOTE = (
    "Before taxes and incentives. Where none is added, the figures are for the system's own PV and "
    "batteries. Batteries stay full for outages, so they earn nothing."
)


def _columns(units: Units) -> Columns:
    return {
        "system": ("System", str),
        **INDEX,
        "capacity_factor": ("Share of load", size),
        "time_factor": ("Share of time", size),
        "resilience_reliability": ("Reliability of R", size),
        "generator_kw": ("Generators, kW", size),
        "generator_chance": ("Chance they work", percent),
        "tank_litres": in_unit("Tank", units.fuel),
        "capital_usd": ("Purchase price", dollars),
        "yearly_cost_usd": ("Cost a year", dollars),
    }


def _pv_columns(units: Units) -> Columns:
    return {
        "system": ("System", str),
        "added_pv_kw": ("PV added, kW", size),
        **INDEX,
        "pv_capital_usd": ("Purchase price", dollars),
        "pv_npv_usd": ("Net present value", dollars),
        "pv_payback_years": ("Payback", years),
        "pv_land_m2": in_unit("Land", units.land),
    }


def part(results: BackupResults, units: Units = US) -> Part:
    summary, tables = results.summary, results.tables
    plain, with_pv = summary[summary["added_pv_kw"] == 0], summary[summary["added_pv_kw"] > 0]
    index = Axis("Index", limits=(0, 1))
    bars = [Series(heading, plain[column], plain["system"], "hbar") for column, (heading, _) in INDEX.items()]
    hours = lines_by(
        tables["hour_by_hour"].query("added_pv_kw == 0"), "system", "hour", "served_share", kind="step"
    )
    charts = [
        Chart("Resilience", index, Axis(unit="category"), bars),
        Chart(
            "Critical load expected to be served",
            Axis("Hours into the disruption"),
            Axis("Share of load", "share", (0, 1)),
            hours,
            "The hour-by-hour index is the mean height of a line.",
        ),
    ]
    more = []
    if len(with_pv):
        grown, added = summary[summary["system"].isin(with_pv["system"])], Axis("PV added, kW")
        for column, (heading, _) in INDEX.items():
            charts.append(
                Chart(
                    f"{heading}, with PV added",
                    added,
                    index,
                    lines_by(grown, "system", "added_pv_kw", column),
                )
            )
    if "pv_npv_usd" in summary:
        valued = summary[summary["pv_npv_usd"].notna()]
        more.append(table_of("PV as an investment", valued, _pv_columns(units), note=PV_NOTE))
    if "rules_of_thumb" in tables:
        rule_columns: Columns = {"rule": ("Rule", str), "size": ("Size", size), "unit": ("Unit", str)}
        more.append(table_of("Rules of thumb", tables["rules_of_thumb"], rule_columns))
    return Part(
        _headline(plain, units), [table_of("Systems", plain, _columns(units), note=NOTE)], charts, more
    )


def _headline(systems: pd.DataFrame, units: Units) -> str:
    given, sized = (systems[systems["origin"] == origin] for origin in ("given", "sized"))
    first = (given if len(given) else sized).nsmallest(1, "hourly_index").iloc[0]
    sentences = [
        f"{first.system}{', the weakest,' if len(given) > 1 else ''} has a resilience index of "
        f"{_index(first.resilience_index, 2)} for a disruption of {size(first.disruption_h)} hours, and "
        f"{_index(first.hourly_index, 2)} hour by hour: the share of critical load that it can be expected "
        "to serve."
    ]
    for _, new in sized.iterrows():
        price = f", at {dollars(new.capital_usd)} to buy" if "capital_usd" in new else ""
        sentences.append(
            f"{new.system if len(given) else 'It'} is {size(new.generator_kw)} kW with a tank of "
            f"{units.fuel.text(new.tank_litres, 3)}{price}."
        )
    return " ".join(sentences)
