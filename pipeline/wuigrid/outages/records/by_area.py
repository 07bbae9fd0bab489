"""The outages that a customer at a place met, from the dated polygons over it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from wuigrid.io.outages.kinds import SHUTOFF
from wuigrid.io.outages.periods import Period
from wuigrid.io.outages.spans import HOUR
from wuigrid.outages.records.defaults import customer_hours_in_event
from wuigrid.outages.records.nearby import REGIONAL_KM
from wuigrid.outages.records.place import Place
from wuigrid.outages.samples import Experience, OutagesByUtility, Sample, UtilityOutages

EDGE_DEGREES = 0.001  # a polygon within about 100 m is over a place
_REGIONAL_DEGREES = REGIONAL_KM / 111.2


class ByArea:
    """Polygons show who was out, so nothing is borrowed from the region."""

    def __init__(self, areas: pd.DataFrame) -> None:
        areas = areas.sort_values(["start", "duration_h"], ascending=[True, False], ignore_index=True)
        areas["span_h"] = areas["duration_h"]
        whole = areas[areas["whole_event"] & (areas["kind"] == SHUTOFF)]
        for utility, rows in whole.groupby("utility"):
            areas.loc[rows.index, "duration_h"] = customer_hours_in_event(
                str(utility), rows["span_h"].to_numpy()
            )
        self.warnings = [_shortened(str(file), areas.loc[rows.index]) for file, rows in whole.groupby("file")]
        self.outages = OutagesByUtility(areas)
        # A whole event is one shape of many parts, far apart.
        parts, self._row_of_part = shapely.get_parts(areas["shape"].to_numpy(), return_index=True)
        shapely.prepare(parts)
        self._tree = shapely.STRtree(parts)
        self._utility = areas["utility"].to_numpy()
        self._utilities = set(self._utility)

    def near(self, place: Place, kind: str, period: Period) -> Experience | None:
        """None if the record does not reach the place."""
        point = shapely.Point(place.longitude, place.latitude)
        parts = self._tree.query(point.buffer(EDGE_DEGREES, quad_segs=1))
        parts = parts[shapely.dwithin(self._tree.geometries[parts], point, EDGE_DEGREES)]
        over = np.unique(self._row_of_part[parts])
        utility = self._utility_at(point, place, over)
        record = None if utility is None else self.outages.of(kind, utility, period)
        if record is None:
            return None
        rows = record.events.index.get_indexer(over)
        met = _joined_in_time(record, rows[rows >= 0], place)
        around = self._tree.query(point.buffer(_REGIONAL_DEGREES, quad_segs=1))
        if utility not in self._utility[self._row_of_part[around]]:
            source = f"none, as no polygon comes within {REGIONAL_KM:.0f} km (is the record clipped?)"
            return Experience(record, met, "regional", source)
        return Experience(record, met, "local", "dated polygons")

    def _utility_at(self, point: shapely.Point, place: Place, over: np.ndarray) -> str | None:
        """Whose polygons would show an outage here."""
        if len(over):
            names = list(self._utility[over])
            return max(names, key=names.count)
        if place.utility and place.utility in self._utilities:
            return place.utility
        nearest = self._tree.query_nearest(point, _REGIONAL_DEGREES, all_matches=False)
        return next(filter(place.may_be_served_by, self._utility[self._row_of_part[nearest]]), None)


def _joined_in_time(record: UtilityOutages, rows: np.ndarray, place: Place) -> Sample:
    """The outages of these rows.

    One that starts during another prolongs it. If its times are on another clock, it only repeats it.
    """
    met, events = record.sample.take(rows), record.events.iloc[rows]
    start_h = ((events["start"] - pd.Timestamp(0)) / HOUR).to_numpy() + met.in_utc * place.utc_offset_h
    span_h, clock = events["span_h"].to_numpy(), events["clock"].to_numpy()
    chance, duration_h = np.zeros(len(rows)), met.duration_h.copy()
    first, end_h = 0, -np.inf
    for at in np.argsort(start_h, kind="stable"):
        if start_h[at] >= end_h:
            first, end_h = at, start_h[at] + span_h[at]
            chance[at] = 1.0
        elif clock[at] == clock[first]:
            further_h = max(start_h[at] + span_h[at] - end_h, 0)
            duration_h[first] += further_h * met.duration_h[at] / span_h[at]
            end_h += further_h
    return replace(met, duration_h=duration_h, weight=chance)


def _shortened(file: str, rows: pd.DataFrame) -> str:
    return (
        f"The dates of {file} span whole events, of {rows['span_h'].mean():.0f} hours on average. Customers "
        f"are taken to have been dark for {rows['duration_h'].mean():.0f}, by the ratio between the two in "
        "the CPUC's record by circuit."
    )
