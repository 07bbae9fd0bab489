"""Learn a rate, a season and a distribution of durations from a record of outages."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import stats

from wuigrid.errors import InputError
from wuigrid.io.outages.logs import read_outage_record
from wuigrid.io.outages.outage_rows import LONGEST_LIKELY_H
from wuigrid.io.outages.record import OutageRecord
from wuigrid.outages.durations import FAMILIES, DurationFit, fit_durations
from wuigrid.outages.events import LearntOutages, OutageModel, OutagePattern
from wuigrid.outages.samples import evenly_through
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.year import HOUR_OF_DAY, HOURS, MONTH, clock_hours

FEWEST_OUTAGES = 5
FEW_OUTAGES = 30
MOST_DRAWN = 20_000
LONGEST_LIKELY_LULL_YEARS = 8


@dataclass(frozen=True)
class History:
    record: OutageRecord
    observed: pd.DataFrame
    """`start` and `duration_h` of equally likely outages."""
    fits: dict[str, DurationFit]
    chosen: DurationFit
    warnings: tuple[str, ...]

    @property
    def pattern(self) -> OutagePattern:
        return self.learnt.pattern

    @property
    def learnt(self) -> LearntOutages:
        """Its rate is 0 if the record does not say among how many sites the outages are shared."""
        start = self.observed["start"].dt
        return LearntOutages(
            self._per_site_year(self.record.events["weight"].sum()),
            np.bincount(start.month - 1, minlength=12) / len(self.observed),
            np.bincount(start.hour, minlength=24) / len(self.observed),
            self.chosen.hours,
            self.chosen.shares,
            self.warnings,
        )

    @property
    def probability(self) -> float:
        """Customer-hours lost over customer-hours in all (Schweiger and Macdonald, Eq. 1)."""
        events = self.record.events
        return self._per_site_year(events["weight"] @ events["duration_h"]) / HOURS

    def _per_site_year(self, total: float) -> float:
        return float(total / self.record.n_sites / self.record.years) if self.record.n_sites else 0.0


def outage_history(settings: OutageSettings) -> History:
    """Read and fit once for each state of the files, however many communities ask."""
    stamps = tuple((path.stat().st_mtime_ns, path.stat().st_size) for path in settings.files if path.exists())
    of_the_site = {"on_fire_weather", "fire_weather_day_share", "smoke_dimming", "notice_h", "critical_share"}
    return _learn(settings.model_dump_json(exclude=of_the_site), stamps)


@lru_cache(maxsize=8)
def _learn(settings_json: str, _stamps: tuple) -> History:
    settings = OutageSettings.model_validate_json(settings_json)
    record = read_outage_record(settings)
    events = record.events
    if len(events) < FEWEST_OUTAGES or events["duration_h"].nunique() < 2:
        found = f"{len(events)} outages" + (", all of one length" if len(events) >= FEWEST_OUTAGES else "")
        raise InputError(
            f"{settings.file} leaves {found}: too few to fit. It takes at least {FEWEST_OUTAGES}, "
            "not all of one length. Loosen the filters, add years, or use outages.model custom or psps."
        )
    observed = _equally_likely(events)
    duration_h = observed["duration_h"].to_numpy()
    fits = {family: fit_durations(family, duration_h) for family in FAMILIES}
    chosen = fits.get(settings.duration_fit) or min(fits.values(), key=lambda fit: fit.mape(duration_h))
    return History(record, observed, fits, chosen, (*record.warnings, *_doubts(record, settings)))


def _equally_likely(events: pd.DataFrame) -> pd.DataFrame:
    """Take outages at even steps through the customers that they hit, shortest first."""
    if (events["weight"] == 1).all():
        return events
    return events.iloc[
        evenly_through(events["duration_h"].to_numpy(), events["weight"].to_numpy(), MOST_DRAWN)
    ]


def _doubts(record: OutageRecord, settings: OutageSettings) -> list[str]:
    doubts = []
    if len(record.events) < FEW_OUTAGES:
        doubts.append(
            f"The outage history holds only {len(record.events)} outages, so long ones are a guess."
        )
    longest = record.events.loc[record.events["duration_h"].idxmax()]
    if longest["duration_h"] > LONGEST_LIKELY_H:
        doubts.append(
            f"The outage of {longest['start']:%Y-%m-%d} lasts {longest['duration_h'] / 24:,.0f} days. "
            "If its end is mistyped, correct it: the longest outages set the size of tanks and batteries."
        )
    year = record.events["start"].dt.year.sort_values()
    rate_is_learnt = not (settings.rate_per_year or settings.record_years)
    if (lull_years := year.diff().max()) > LONGEST_LIKELY_LULL_YEARS and rate_is_learnt:
        doubts.append(
            f"The outages run from {year.min()} to {year.max()}, with none for {lull_years:.0f} years. "
            "If a year is mistyped, correct it: the rate counts every year between."
        )
    recent_share = (year > year.max() - record.years / 2).mean()
    if record.years >= 4 and recent_share > 0.85 and rate_is_learnt:
        doubts.append(
            f"{recent_share:.0%} of the outages lie in the later half of the {record.years:g} years, "
            "so its rate understates recent years. Set outages.first_year to leave out the early ones."
        )
    return doubts


def sampling_checks(history: History, model: OutageModel, n: int, rng: np.random.Generator) -> pd.DataFrame:
    """Two-sample tests of drawn against observed outages. A small p-value says that they differ."""
    drawn = model.sample(n, rng)
    clock = clock_hours()[drawn.start_h.astype(int)]
    # A weighted record was spread over more rows than it has outages, which would overstate the evidence.
    observed = history.observed.sample(
        min(len(history.observed), len(history.record.events)), random_state=rng
    )
    pairs = {
        "duration": (observed["duration_h"], drawn.duration_h),
        "month": (observed["start"].dt.month, MONTH[clock]),
        "hour": (observed["start"].dt.hour, HOUR_OF_DAY[clock]),
    }
    rows = []
    for quantity, pair in pairs.items():
        ks = stats.ks_2samp(*pair, method="asymp")
        rows.append((quantity, ks.statistic, ks.pvalue, stats.mannwhitneyu(*pair).pvalue))
    return pd.DataFrame(rows, columns=["quantity", "ks_distance", "ks_p_value", "mann_whitney_p_value"])
