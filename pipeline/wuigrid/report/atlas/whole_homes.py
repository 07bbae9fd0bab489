"""The atlas's figures on the cheapest way to back up whole homes."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.report.verdicts import BACKUP, Verdicts, studied_values
from wuigrid.settings.option_table import DO_NOTHING, NO_OPTION, WHOLE_HOME_OPTIONS, in_family


def whole_homes(verdicts: Verdicts, summary: pd.DataFrame) -> dict[str, Any] | None:
    """None where no community has options."""
    judged = summary[summary["best_option"] != ""].assign(payers=lambda table: table["n_homes"].clip(lower=1))
    if judged.empty:
        return None
    built = judged[~judged["best_option"].isin([DO_NOTHING, NO_OPTION])]
    ranges = verdicts.total_ranges()
    studied = [studied_values(verdicts.results, ledger) for ledger in verdicts.ledgers.values()]
    controls_usd = [values["controls"].item() for values in studied]
    home_months = 12 * max(built["payers"].sum(), 1)
    # One place's saving on a buried line must not hide what backup costs the others.
    yearly_usd = 12 * built[BACKUP].clip(lower=0) @ built["payers"]
    leaves_the_grid = built["best_option"].isin(in_family("off_grid"))
    deciding = Counter(judged["decides_most"][judged["chance_best"] < 0.9])
    return {
        "groups": [
            {"option": name, "communities": len(rows), "homes": rows["n_homes"].sum()}
            for name in (*WHOLE_HOME_OPTIONS, NO_OPTION)
            if len(rows := judged[judged["best_option"] == name])
        ],
        "n_judged": len(judged),
        "n_built": len(built),
        "capital_usd": built["best_capital_usd"].sum(),
        "capital_range_usd": ranges["capital_usd"],
        "backup_usd": yearly_usd / home_months,
        "backup_range_usd": [usd / home_months for usd in ranges["backup_usd_per_year"]],
        "n_leaving": leaves_the_grid.sum(),
        "n_unsure": deciding.total(),
        "deciding": [name for name, _ in deciding.most_common(2) if name],
        "controls_range_usd": [min(controls_usd), max(controls_usd)],
        "burial_chance": np.mean([values["buried_wires"].item() for values in studied]),
        "burns_fuel": (verdicts.options.query("best")["generator_kw"] > 0).any(),
    }
