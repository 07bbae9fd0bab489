"""The atlas's chart of how communities differ."""

import pandas as pd

from wuigrid.report import colours, words
from wuigrid.report.charts import Axis, Chart, Series
from wuigrid.report.rounding import counted, monthly_usd
from wuigrid.report.verdicts import BACKUP, Verdicts
from wuigrid.settings.option_table import DO_NOTHING


def spread_charts(verdicts: Verdicts, summary: pd.DataFrame) -> list[Chart]:
    if len(verdicts.ledgers) < 2:
        return []
    table = verdicts.options.merge(summary[["community_id", "name", "n_homes"]])
    table = table[table["available"] & table["meets_target"] & (table["option"] != DO_NOTHING)]
    series = [
        Series(
            words.OPTIONS[str(option)],
            rows["n_homes"],
            rows[BACKUP],
            "points",
            colours.OPTIONS[str(option)],
            [
                f"{name}\n{counted(n_homes, 'home')}: {monthly_usd(usd)} a month each"
                for name, n_homes, usd in zip(rows["name"], rows["n_homes"], rows[BACKUP], strict=True)
            ],
        )
        for option, rows in table.groupby("option", sort=False)
    ]
    note = "A microgrid's controls cost less for each home where more homes share them."
    axes = Axis("Homes in the community", from_zero=True), Axis("Per home per month", "usd", from_zero=True)
    return (
        [Chart("The price of backing up whole homes, and community size", *axes, series, note=note)]
        if series
        else []
    )
