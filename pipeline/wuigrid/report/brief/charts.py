"""The charts of a community's brief."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.report import colours
from wuigrid.report.charts import Axis, Chart, Series, compact
from wuigrid.report.rounding import counted, monthly_usd, number, usd
from wuigrid.report.words import HEATING, HEATING_PHRASES, PICKS, SEASONS

Pick = Mapping[str, Any]
Columns = Mapping[str, np.ndarray]

# Only the advice may recommend, so the pick that picks.csv calls `recommended` has another name here.
PICK_LABELS = PICKS | {"recommended": "Reference"}
PICK_COLOURS = {
    "recommended": colours.BLUE,
    "cheapest": colours.ORANGE,
    "most_reliable": colours.PURPLE,
    "cleanest": colours.GREEN,
    "generator_only": colours.VERMILION,
    "grid_only": colours.INK,
}
SEASON_COLOURS = dict(
    zip(SEASONS, (colours.BLUE, colours.GREEN, colours.ORANGE, colours.PURPLE), strict=True)
)
HEATING_COLOURS = {
    "gas": colours.ORANGE,
    "resistance": colours.PURPLE,
    "heat_pump": colours.BLUE,
    "as_is": colours.GREEN,
    "metered": colours.INK,
}
COST_LINES = {
    "npc_pv_usd": "Solar panels",
    "npc_wind_usd": "Wind turbines",
    "npc_battery_usd": "Battery",
    "npc_generator_usd": "Generator",
    "npc_controls_usd": "Controls and connection",
    "npc_wires_usd": "Buried wires",
    "npc_fuel_usd": "Fuel",
    "npc_grid_usd": "Utility bills",
    "npc_lost_load_usd": "Cost of going without",
    "npc_incentives_usd": "Incentives",
}
PARAMETERS = {
    "battery_price": "Battery price",
    "pv_price": "Solar price",
    "fuel_price": "Fuel price",
    "electricity_price": "Electricity price",
    "shutoff_rate": "Number of shutoffs",
}
TRADE_OFF_COLUMNS = (
    *("pv_kw", "wind_kw", "battery_kwh", "generator_kw", "capital_usd", "usd_per_home_month"),
    *("shutoff_served_share", "lolp", "co2_kg_per_kwh", "grid_integration", "renewable_share"),
)
MARGIN_H = 12
HOUR_AXIS = Axis("Hour of the day, standard time", limits=(0, 24), tick_step=6)


def trade_off(front: Columns, picks: Mapping[str, Pick]) -> dict[str, Any]:
    """Data for `static/trade_off.js`, which lets the reader choose the axes."""
    chosen = {column: compact([pick[column] for pick in picks.values()], 7) for column in TRADE_OFF_COLUMNS}
    return {
        "front": {
            column: compact(front[column], 5 if column == "shutoff_served_share" else 4)
            for column in TRADE_OFF_COLUMNS
        },
        "picks": [
            {
                "name": PICK_LABELS[name],
                "colour": PICK_COLOURS[name],
                "design": {column: [values[row]] for column, values in chosen.items()},
            }
            for row, name in enumerate(picks)
        ],
    }


def load_charts(by_season: Columns, heating: str) -> list[Chart]:
    days: dict[tuple[str, str], dict[float, float]] = {}
    columns = (by_season[name].tolist() for name in ("heating", "season", "hour", "load_kw"))
    for option, season, hour, load_kw in zip(*columns, strict=True):
        days.setdefault((option, season), {})[hour + 0.5] = load_kw
    demand = Axis("Demand, kW", from_zero=True)
    charts = [
        Chart(
            "An average day in each season",
            HOUR_AXIS,
            demand,
            [
                Series(season.capitalize(), day.keys(), day.values(), colour=SEASON_COLOURS[season])
                for season in SEASONS
                if (day := days.get((heating, season)))
            ],
            note=f"For {HEATING_PHRASES[heating]}.",
        )
    ]
    winter = [
        Series(HEATING[option], day.keys(), day.values(), colour=HEATING_COLOURS[option])
        for (option, season), day in days.items()
        if season == "winter"
    ]
    if len(winter) > 1:
        note = "Electricity only: the gas that a furnace burns is not counted."
        charts.append(Chart("A winter day under each kind of heating", HOUR_AXIS, demand, winter, note=note))
    return charts


def longest_shutoff(grid_up: np.ndarray) -> tuple[int, int] | None:
    """First hour and length. A shutoff may run over the end of the year into its start."""
    if grid_up.all():
        return None
    first_up = int(grid_up.argmax())
    edges = np.diff(np.r_[1, np.roll(grid_up, -first_up).astype(int), 1])
    starts, ends = np.flatnonzero(edges < 0), np.flatnonzero(edges > 0)
    longest = (ends - starts).argmax()
    return (int(starts[longest]) + first_up) % len(grid_up), int(ends[longest] - starts[longest])


def shutoff_chart(year: Columns) -> Chart | None:
    shutoff = longest_shutoff(year["grid_up"])
    if shutoff is None:
        return None
    start, length_h = shutoff
    hours = np.arange(-MARGIN_H, length_h + MARGIN_H + 1)

    def during(column: str) -> np.ndarray:
        return year[column].take(start + hours, mode="wrap").astype(float).round(2)

    flows = (
        ("Grid", during("import_kw"), "#b7bfc4", "supply"),
        ("Generator", during("generator_kw"), colours.VERMILION, "supply"),
        ("Battery", during("battery_kw").clip(min=0), colours.BLUE, "supply"),
        ("Wind", during("wind_kw"), colours.GREEN, "supply"),
        ("Solar", during("pv_kw"), "#f2c14e", "supply"),
        ("Not served", during("unserved_kw"), colours.PURPLE, "supply"),
        ("Charging", during("battery_kw").clip(max=0), colours.SKY, "use"),
        ("Sold or spilled", -during("export_kw") - during("dumped_kw"), "#ece3c8", "use"),
    )
    series = [
        Series(name, hours, kw, "area", colour, stack=side) for name, kw, colour, side in flows if kw.any()
    ]
    series.append(Series("Demand", hours, during("load_kw"), "step", colours.INK))
    began = pd.Timestamp(year["time"][start])
    return Chart(
        "One shutoff, hour by hour",
        Axis(
            "Hours since the grid went off",
            limits=(-MARGIN_H, length_h + MARGIN_H),
            tick_step=_tick(length_h),
        ),
        Axis("Power, kW"),
        series,
        note=f"The reference design in a simulated shutoff of {counted(length_h, 'hour')} that begins at "
        f"{began:%H:%M} on {began.day} {began:%B}. Spare power is shown below zero.",
        shaded=[(0, length_h, "Grid off")],
    )


def _tick(length_h: int) -> int:
    return 12 if length_h <= 72 else 24 * (1 + length_h // 200)


def survival_chart(survival: Columns, picks: Mapping[str, Pick]) -> Chart | None:
    """The reference design, with and without breakdowns, beside a generator alone."""
    series, pick_names = [], survival["pick"]
    curves = np.column_stack([survival[key] for key in ("hours", "survival", "survival_with_failures")])
    for name in ("recommended", "generator_only"):
        hours, lasting, with_failures = curves[pick_names == name].T
        if np.isnan(lasting).all():
            continue
        colour = PICK_COLOURS[name]
        series.append(Series(PICK_LABELS[name], hours, lasting, "line", colour))
        if picks[name]["generator_kw"] > 0:
            label = f"{PICK_LABELS[name]}, with breakdowns"
            series.append(Series(label, hours, with_failures, "dashed", colour))
    if not series:
        return None
    return Chart(
        "How long the lights stay on",
        Axis("Hours into a shutoff", tick_step=24),
        Axis("Chance of no gap yet", "share", limits=(-0.02, 1.03)),
        series,
        note="Dotted lines allow for a generator that fails to start or breaks down.",
    )


def money_chart(picks: Mapping[str, Pick], project_years: int) -> Chart:
    recommended = picks["recommended"]
    lines = {label: recommended[key] for key, label in COST_LINES.items() if abs(recommended[key]) >= 1}
    order = sorted(lines, key=lines.__getitem__, reverse=True)
    hover = [f"{label}: {usd(lines[label])}" for label in order]
    return Chart(
        "Where the money goes",
        Axis(f"Present cost of {project_years} years", "usd"),
        Axis(unit="category"),
        [Series("Cost", [lines[label] for label in order], order, "hbar", colours.BLUE, hover)],
        note=f"{usd(recommended['npc_usd'])} in all, with upkeep and replacements, against "
        f"{usd(picks['grid_only']['npc_usd'])} for doing nothing.",
    )


def sensitivity_charts(cases: pd.DataFrame) -> list[Chart]:
    """The reference design's cost as each assumption moves."""
    extra, capital = [], []
    for (parameter, label), colour in zip(PARAMETERS.items(), colours.SERIES, strict=False):
        line = cases[cases["parameter"] == parameter].sort_values("factor").to_dict("records")
        if not line:
            continue
        factors = [row["factor"] for row in line]
        hover = [_case_text(label, row) for row in line]
        net = [row["usd_per_home_month"] - row["grid_only_usd_per_home_month"] for row in line]
        extra.append(Series(label, factors, net, colour=colour, hover=hover))
        capital.append(
            Series(label, factors, [row["capital_usd"] for row in line], colour=colour, hover=hover)
        )
    factor = Axis("Share of the value that the study assumes", "share")
    return [
        Chart(
            "Monthly cost beyond doing nothing",
            factor,
            Axis("Per home per month", "usd"),
            extra,
            note="Below zero, the microgrid saves money.",
        ),
        Chart(
            "Cost to build",
            factor,
            Axis("Up front", "usd", from_zero=True),
            capital,
            note="The best system changes with prices, so this can move either way.",
        ),
    ]


def _case_text(label: str, case: Pick) -> str:
    return (
        f"{label} × {number(case['factor'], 3)}\n{usd(case['capital_usd'])} to build\n"
        f"{monthly_usd(case['usd_per_home_month'])} a month, "
        f"against {monthly_usd(case['grid_only_usd_per_home_month'])}"
    )
