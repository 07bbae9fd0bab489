"""What the top of the atlas says, of the whole study or of one county."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wuigrid.report.atlas.advice import StudyAdvice

DARK_HOURS = "grid_only_dark_hours_per_year"


@dataclass(frozen=True)
class Headline:
    """Of some rows of the summary. `county` is blank for the whole study."""

    county: str
    summary: pd.DataFrame
    advice: StudyAdvice | None

    @property
    def n_communities(self) -> int:
        return len(self.summary)

    @property
    def n_homes(self) -> int:
        return int(self.summary["n_homes"].sum())

    @property
    def n_designed(self) -> int:
        return int((self.summary["status"] == "designed").sum())

    @cached_property
    def _judged(self) -> pd.DataFrame:
        return self.summary[self.summary["best_option"] != ""]

    @property
    def n_judged(self) -> int:
        """The communities whose options were compared."""
        return len(self._judged)

    @property
    def n_without_record(self) -> int:
        """Those of them whose outages are only a default."""
        return list(self._judged.get("outage_basis", [])).count("default")

    @property
    def has_outages(self) -> bool:
        designed = self.summary[self.summary["status"] == "designed"]
        return bool(designed["shutoff_served_share"].notna().any())

    @property
    def dark_hours_per_year(self) -> float:
        """The mean over the homes."""
        return float(np.average(self._judged[DARK_HOURS], weights=self._judged["n_homes"].clip(lower=1)))

    @property
    def dark_hours_range(self) -> tuple[float, float]:
        return self._judged[DARK_HOURS].min(), self._judged[DARK_HOURS].max()

    def by_county(self) -> list["Headline"]:
        """A headline for each county, in the order of their names. None where there is no choice of them."""
        headlines = [
            Headline(str(county), rows, self.advice and self.advice.of(rows["community_id"]))
            for county, rows in self.summary.groupby("county")
            if county
        ]
        return headlines if len(headlines) > 1 else []
