"""The page's part for the stochastic hybrid method."""

from typing import Any

import pandas as pd

from wuigrid.io.results.backup import BackupResults
from wuigrid.report.backup.parts import (
    Columns,
    Part,
    Table,
    dollars,
    flow_areas,
    in_unit,
    lines_by,
    size,
    table_of,
    tested_on,
)
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import exact_percent, percent, tonnes
from wuigrid.report.units import US, Units
from wuigrid.report.words import listed
from wuigrid.settings.facility.hybrid import FUELS

COST_LINES = {
    "yearly_power_usd": "Power",
    "yearly_storage_usd": "Storage",
    "yearly_replacement_usd": "Replacing old fuel",
    "yearly_fuel_usd": "Fuel for outages",
    "yearly_deliveries_usd": "Deliveries",
    "yearly_running_usd": "Running",
}
TOTALS: Columns = {
    "capital_usd": ("Purchase price", dollars),
    "yearly_cost_usd": ("Cost a year", dollars),
    "co2_kg_per_year": ("CO₂ a year", tonnes),
}
ROLES = {"typical": "Typical", "extreme": "Extreme", "added": "Added, as a design failed it"}


def part(results: BackupResults, units: Units = US) -> Part:
    summary, tables = results.summary, results.tables
    labels = dict(tables["technologies"][["technology", "label"]].drop_duplicates().to_numpy())
    kwh_per_m3 = tables["technologies"].query("figure == 'units_per_m3'").set_index("technology")["value"]

    def with_mix(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(mix=[_mix(row, labels, kwh_per_m3, units) for row in table.to_dict("records")])

    summary = with_mix(summary)
    first = summary.iloc[0]
    columns: Columns = {
        "system": ("System", str),
        "mix": ("Mix", str),
        **TOTALS,
        "fresh_coverage": ("Outages covered", percent),
    }
    note = f"Coverage is measured on {tested_on(results)}. The purchase price is of equipment, without fuel."
    charts = [_cost_bars("Where the money goes", summary, summary["system"])]
    more = []
    if "technologies_alone" in tables:
        alone = tables["technologies_alone"].assign(label=lambda table: table["technology"].map(labels))
        shares = alone.assign(**{line: alone[line] / alone["yearly_cost_usd"] for line in COST_LINES})
        charts.append(
            _cost_bars(
                "What drives the cost of each technology alone",
                shares,
                alone["label"],
                Axis("Share of yearly cost", "share"),
            )
        )
        replaced = alone["yearly_replacement_co2_kg"] / alone["co2_kg_per_year"]
        alone_columns: Columns = {
            "label": ("Technology", str),
            "tank_litres": in_unit("Tank", units.fuel),
            **TOTALS,
            "replaced": ("Of it, from replacing old fuel", percent),
        }
        more.append(table_of("Each technology alone", alone.assign(replaced=replaced), alone_columns))
    if "emission_caps" in tables:
        caps = tables["emission_caps"]
        charts += _cap_charts(caps, labels)
        cap_columns: Columns = {
            "emission_cut": ("Cut", exact_percent),
            "mix": ("Mix", str),
            **TOTALS,
            "avoidance_usd_per_tonne": ("Cost of a tonne avoided", dollars),
        }
        more.insert(0, table_of("Under a cap on emissions", with_mix(caps), cap_columns, 2))
    charts += _length_charts(tables, labels)
    if "break_even" in tables:
        more.append(_break_even_table(tables["break_even"], labels))
    steps, chosen = tables["dispatch"], tables["representative_outages"]
    flows = {f"{name}_kw": label for name, label in labels.items()} | {
        "shifted_kw": "Shifted",
        "unserved_kw": "Unserved",
    }
    areas = flow_areas(steps, steps["begin_h"].iloc[-1] + steps["hours"].iloc[-1], flows)
    points = lines_by(
        chosen.assign(day=chosen["start_h"] / 24 + 1),
        "role",
        "day",
        "duration_h",
        ROLES.__getitem__,
        "marked",
    )
    charts += [
        Chart(
            "The outage with the highest load", Axis("Hours into the outage"), Axis("kW"), areas, first.system
        ),
        Chart("The outages it was sized on", Axis("Day of the year"), Axis("Hours", from_zero=True), points),
    ]
    return Part(_headline(first, results), [table_of("Systems", summary, columns, 2, note)], charts, more)


def _headline(first: pd.Series, results: BackupResults) -> str:
    settings = results.facility["hybrid"]
    price = f"{dollars(first.capital_usd)} to buy, or " if "capital_usd" in first else ""  # older results
    tests = f"{settings['checked_outages']:,} test outages"
    if results.facility["outages"]["model"] == "season":
        tests = tested_on(results)
    headline = (
        f"{first.system}: {first.mix}. It costs {price}{dollars(first.yearly_cost_usd)} a year in all, emits "
        f"{tonnes(first.co2_kg_per_year)} of CO₂ a year, and carries the load through "
        f"{percent(first.fresh_coverage)} of {tests}."
    )
    provisos = _provisos(settings, has_pv=first.get("pv_kw", 0) > 0)
    return f"{headline} This assumes that {listed(provisos)}." if provisos else headline


def _provisos(settings: dict[str, Any], has_pv: bool) -> list[str]:
    provisos = []
    if settings["deliveries"]:
        provisos.append(f"deliveries never fail to come every {settings['deliveries']['interval_h']:g} h")
    if shifting := settings["shifting"]:
        provisos.append(f"{exact_percent(shifting['share'])} of the load can move by {shifting['hours']:g} h")
    if settings["load_swing"] not in (None, 1):
        provisos.append(f"the load swings {settings['load_swing']:g} times as far as it does")
    if has_pv and settings["pv_cost"] == "pro_rata":
        provisos.append("PV costs money only while the grid is down")
    return provisos


def _mix(row: dict, labels: dict[str, str], kwh_per_m3: pd.Series, units: Units) -> str:
    ratings = {name: row.get(f"{name}_kw", 0) for name in labels}
    parts = []
    for name in sorted(ratings, key=ratings.__getitem__, reverse=True):
        if ratings[name] <= 1e-4 * max(ratings.values()):
            break
        label, kwh = labels[name], row.get(f"{name}_kwh", 0)
        stored = f"{size(kwh)} kWh"
        if name in FUELS:
            stored = f"a tank of {units.fuel.text(1000 * kwh / kwh_per_m3[name], 3)}"
        rated = f"{label if label.isupper() else label.lower()} {size(ratings[name])} kW"
        parts.append(rated if name == "pv" else f"{rated} with {stored}")
    return ", ".join(parts) or "nothing"


def _length_charts(tables: dict[str, pd.DataFrame], labels: dict[str, str]) -> list[Chart]:
    axes = Axis("Longest outage, hours", from_zero=True), Axis("Cost a year", "usd", from_zero=True)
    if "outage_lengths" not in tables:
        return []
    lines = lines_by(tables["outage_lengths"], "system", "longest_outage_h", "yearly_cost_usd")
    charts = [Chart("Cost against the longest outage", *axes, lines)]
    if "outage_lengths_alone" in tables:
        alone = tables["outage_lengths_alone"]
        lines = [
            Series(
                labels[name],
                own["longest_outage_h"],
                own["yearly_cost_usd"],
                "line" if name in FUELS else "dashed",
            )
            for name, own in alone.groupby("technology", sort=False)
        ]
        # A battery for days would flatten every other line.
        top_usd = 1.1 * alone.groupby("technology")["yearly_cost_usd"].max().median()
        charts.append(
            Chart(
                "The same, for each technology alone",
                axes[0],
                Axis("Cost a year", "usd", (0, top_usd)),
                lines,
            )
        )
    return charts


def _break_even_table(table: pd.DataFrame, labels: dict[str, str]) -> Table:
    columns: Columns = {
        "battery": ("Battery", labels.__getitem__),
        "fuel": ("Against", labels.__getitem__),
        "break_even_h": ("Cheaper up to, hours", lambda hours: f"{hours:.1f}"),
    }
    return table_of("A battery alone against a fuel alone", table, columns, 2)


def _cost_bars(title: str, table: pd.DataFrame, names: pd.Series, axis: Axis | None = None) -> Chart:
    bars = [
        Series(label, table[line], names, "hbar") for line, label in COST_LINES.items() if table[line].any()
    ]
    return Chart(title, axis or Axis("Cost a year", "usd"), Axis(unit="category"), bars, stacked_bars=True)


def _cap_charts(caps: pd.DataFrame, labels: dict[str, str]) -> list[Chart]:
    cuts = list(map(exact_percent, caps["emission_cut"]))
    built = {name: label for name, label in labels.items() if caps.get(f"{name}_kw", pd.Series()).any()}
    bars = [Series(label, cuts, caps[f"{name}_kw"], "bar") for name, label in built.items()]
    cost = [Series("Cost", caps["emission_cut"], caps["yearly_cost_usd"])]
    return [
        Chart(
            "The mix as emissions are cut",
            Axis("Cut in emissions", "category"),
            Axis("kW"),
            bars,
            stacked_bars=True,
        ),
        Chart(
            "The cost of cutting emissions",
            Axis("Cut in emissions", "share"),
            Axis("Cost a year", "usd", from_zero=True),
            cost,
        ),
    ]
