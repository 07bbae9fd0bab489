"""The outages that a facility is sized for."""

import calendar

from wuigrid.io.results.backup import BackupResults
from wuigrid.report.backup.parts import Columns, Part, size, table_of, yes_or_no
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import number, percent

FAMILIES = {
    "gamma": "Gamma",
    "weibull": "Weibull",
    "inverse_gaussian": "Inverse Gaussian",
    "non_parametric": "Non-parametric",
}
ORIGINS = {
    "psps": "California's record of safety shutoffs",
    "local": "the shutoffs recorded near it, and faults and storms, which the figures here leave out",
    "season": "fixed windows",
    "history": "the outage history in the facility file",
    "custom": "the rate and duration in the facility file",
}


def part(results: BackupResults) -> Part:
    tables = results.tables
    figures, durations = tables["outages"].iloc[0], tables["outage_durations"]
    headline = (
        f"Outages follow {ORIGINS[results.facility['outages']['model']]}: {number(figures.rate_per_year)} a "
        f"year, so that the grid is down {percent(figures.probability)} of the time. Half are over in "
        f"{number(figures.p50_h)} h, and nine in ten in {number(figures.p90_h)} h."
    )
    curves = [Series("Model", durations["duration_h"], durations["share"])]
    shown = []
    if "outage_fits" in tables:
        curves = [Series(label, durations[f"{key}_h"], durations["share"]) for key, label in FAMILIES.items()]
        curves.append(Series("Recorded", durations["observed_h"], durations["share"], "points"))
        fit_columns: Columns = {
            "family": ("Distribution", FAMILIES.__getitem__),
            "parameters": ("Parameters", str),
            "mape": ("Mean error (MAPE)", lambda share: f"{number(100 * share)}%"),
            "chosen": ("Used", yes_or_no),
        }
        check_columns: Columns = {
            "quantity": ("Quantity", str.capitalize),
            "ks_distance": ("K-S distance", size),
            "ks_p_value": ("K-S p", number),
            "mann_whitney_p_value": ("Mann-Whitney p", number),
        }
        note = (
            "A p-value under 0.05 says that they differ. Durations recorded in whole steps fail the K-S test."
        )
        shown = [
            table_of("Fits to the recorded durations", tables["outage_fits"], fit_columns, 2),
            table_of(
                "Drawn outages against recorded ones", tables["outage_checks"], check_columns, note=note
            ),
        ]
    share = Axis("Share of outages", "share", from_zero=True)
    months, hours = tables["outage_months"], tables["outage_hours"]
    charts = [
        Chart(
            "Month in which outages start",
            Axis(unit="category"),
            share,
            [Series("Outages", calendar.month_abbr[1:], months["share"], "bar")],
        ),
        Chart(
            "Hour at which they start",
            Axis("Hour by the clock"),
            share,
            [Series("Outages", hours["clock_hour"], hours["share"], "bar")],
        ),
        Chart("How soon they are over", Axis("Hours", from_zero=True), share, curves),
    ]
    return Part(headline, shown, charts)
