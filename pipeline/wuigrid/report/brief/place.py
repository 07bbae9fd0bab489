"""A brief's charts of the place: its climate against the station's, its homes' use and its outages."""

from calendar import month_abbr
from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.conditions.community import monthly_mean_c, read_communities
from wuigrid.io.results.reader import Results
from wuigrid.report import colours
from wuigrid.report.charts import Axis, Chart, Series, compact
from wuigrid.report.units import units_of
from wuigrid.report.words import listed

_MONTHS = list(month_abbr)[1:]
_KINDS = {"shutoff": ("Shutoffs", colours.VERMILION), "other_outage": ("Faults and storms", colours.GREY)}


class PlaceCharts:
    def __init__(self, results: Results) -> None:
        self._results, self._station_c = results, dict[str, list[float]]()
        self._degrees = units_of(results.run).temperature

    @cached_property
    def _rows(self) -> dict[str, dict[Any, Any]]:
        table = self._results.conditions
        return {} if table is None else {row["community_id"]: row for row in table.to_dict("records")}

    @cached_property
    def _communities(self) -> dict[str, Any]:
        return read_communities(self._results.layout)

    def of(self, community_id: str, station: str) -> list[Chart]:
        if (row := self._rows.get(community_id)) is None:
            return []
        here_c, kwh = (
            [row[f"{name}_{month:02}"] for month in range(1, 13)] for name in ("temp_c", "kwh_per_home")
        )
        months, weather = Axis(unit="category"), self._results.layout.weather(station)
        if station not in self._station_c and weather.is_file():
            self._station_c[station] = compact(monthly_mean_c(pd.read_parquet(weather, columns=["air_c"])), 3)
        lines = [Series("Here", _MONTHS, self._shown(here_c), "line", colours.BLUE)]
        if station in self._station_c:
            there = self._shown(self._station_c[station])
            lines.append(Series("The station", _MONTHS, there, "dashed", colours.GREY))
        charts = [
            Chart("Mean temperature", months, Axis(self._degrees.many), lines),
            Chart("A home's use", months, Axis("kWh a month"), [Series("Use", _MONTHS, kwh, "bar")]),
        ]
        return charts + (self._outages(community_id) if row["outage_years"] else [])

    def _shown(self, months_c: list[float]) -> list[float]:
        return compact(self._degrees.of(np.array(months_c, float)), 3)

    def _outages(self, community_id: str) -> list[Chart]:
        record = self._communities[community_id].local_data
        series = [
            Series(label, record[f"{kind}_years"], record[f"{kind}_hours_by_year"], "bar", colour)
            for kind, (label, colour) in _KINDS.items()
            if record[f"{kind}_years"]
        ]
        axes = Axis(unit="year"), Axis("Hours", from_zero=True)
        note = _what_is_missing(record)
        return [Chart("Hours dark, year by year", *axes, series, note, stacked_bars=True)] if series else []


def _what_is_missing(record: Mapping[str, Any]) -> str:
    """A year that a record does not cover has no bar, which would pass for a year without such outages."""
    years = {label: record[f"{kind}_years"] or [] for kind, (label, _) in _KINDS.items()}
    charted = set(chain(*years.values()))
    sentences = []
    for label, own in years.items():
        if not own:
            sentences.append(f"{label} are not on record by year.")
        elif set(own) != charted:
            sentences.append(f"{label} are on record only for {listed(map(str, own))}.")
    return " ".join(sentences)
