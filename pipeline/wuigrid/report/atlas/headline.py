"""The figures that the atlas opens with."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.report import words
from wuigrid.report.verdicts import BACKUP, Verdicts
from wuigrid.settings.option_table import DO_NOTHING, NO_OPTION, in_family


def headline(verdicts: Verdicts, summary: pd.DataFrame) -> dict[str, Any] | None:
    """None where no community has options."""
    judged = summary[summary["best_option"] != ""].assign(payers=lambda table: table["n_homes"].clip(lower=1))
    if judged.empty:
        return None
    built = judged[~judged["best_option"].isin([DO_NOTHING, NO_OPTION])]
    ledgers, ranges = verdicts.ledgers.values(), verdicts.total_ranges()
    home_months = 12 * max(built["payers"].sum(), 1)
    # One place's saving on a buried line must not hide what backup costs the others.
    yearly_usd = 12 * built[BACKUP].clip(lower=0) @ built["payers"]
    home_hours = built["best_hours_spared_per_home"] @ built["payers"]
    microgrids = verdicts.options[verdicts.options["option"].isin(in_family("microgrid"))]
    leaves_the_grid = built["best_option"].isin(in_family("off_grid"))
    connected = built[~leaves_the_grid].reindex(columns=["break_even_line_km", "larger_settlement_km"])
    deciding = Counter(judged["decides_most"][judged["chance_best"] < 0.9])
    return {
        "dark_hours": np.average(judged["grid_only_dark_hours_per_year"], weights=judged["payers"]),
        "dark_hours_range": judged["grid_only_dark_hours_per_year"].agg(["min", "max"]).tolist(),
        "n_without_record": list(judged.get("outage_basis", [])).count("default"),
        "groups": [
            {"option": name, "communities": len(rows), "homes": rows["n_homes"].sum()}
            for name in words.OPTIONS
            if len(rows := judged[judged["best_option"] == name])
        ],
        "n_judged": len(judged),
        "n_built": len(built),
        "n_microgrids": judged["best_option"].isin(in_family("microgrid")).sum(),
        "expected_microgrids": microgrids["chance_best"].sum(),
        "capital_usd": built["best_capital_usd"].sum(),
        "capital_range_usd": ranges["capital_usd"],
        "backup_usd": yearly_usd / home_months,
        "backup_range_usd": [usd / home_months for usd in ranges["backup_usd_per_year"]],
        "spared_usd": 12 * built["spared_usd_per_home_month"] @ built["payers"] / home_months,
        "usd_per_home_hour": yearly_usd / home_hours if home_hours > 0 else np.nan,
        "n_worth_it": (built["spared_usd_per_home_month"] >= built[BACKUP]).sum(),
        "n_leaving": leaves_the_grid.sum(),
        "n_might_leave": (connected["break_even_line_km"] < connected["larger_settlement_km"]).sum(),
        "n_unsure": deciding.total(),
        "deciding": [name for name, _ in deciding.most_common(2) if name],
        "controls_usd": Counter(one.ranges["controls"].central for one in ledgers).most_common(1)[0][0],
        "wires_buried": all(one.ranges["buried_wires"].central for one in ledgers),
    }
