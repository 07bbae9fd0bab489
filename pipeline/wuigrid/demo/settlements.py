"""The demo's made-up settlements, and their buildings along winding roads."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity


@dataclass(frozen=True)
class Settlement:
    """Positions are from the landscape's south-west corner. `hazard` is 0 (unzoned) to 3 (very high)."""

    name: str
    east_km: float
    north_km: float
    n_homes: int
    n_roads: int
    road_m: int
    hazard: int
    wind_m_s: float


# With `min_wind_m_s: 4.5` the first five are eligible, and each of the others fails a different test.
SETTLEMENTS = (
    Settlement("Tanoak Saddle", 2.4, 9.3, 68, 5, 430, 3, 6.4),
    Settlement("Quillwort Flat", 6.0, 6.3, 41, 4, 380, 3, 5.6),
    Settlement("Kestrel Knob", 8.9, 2.3, 24, 3, 330, 3, 7.6),
    Settlement("Chinquapin Bend", 2.1, 5.2, 14, 2, 300, 3, 5.1),
    Settlement("Wrentit Gap", 5.6, 10.4, 8, 2, 180, 3, 6.9),
    Settlement("Port Madrigal", 10.4, 9.4, 620, 30, 950, 0, 4.2),
    Settlement("Longacre Ranches", 4.6, 2.3, 48, 4, 1150, 3, 5.8),
    Settlement("Sedge Meadow", 9.3, 5.9, 27, 3, 320, 1, 4.9),
    Settlement("Newt Hollow", 1.3, 1.3, 17, 2, 290, 3, 3.4),
    Settlement("Farthing Point", 12.4, 3.6, 11, 2, 200, 3, np.nan),
)
N_FARMS = 45
FARM_CLEARANCE_M = 700.0
SHED_SHARE = 0.25
ROAD_STEP_M = 10
PLOT_M = 30.0


def footprints_m(size_m: tuple[float, float], rng: np.random.Generator) -> np.ndarray:
    """Every building, in metres from the south-west corner."""
    plots = np.concatenate([_plots(settlement, rng) for settlement in SETTLEMENTS])
    farms = rng.uniform((200, 200, 0), (size_m[0] - 200, size_m[1] - 200, np.pi), (10 * N_FARMS, 3))
    for farm in farms:  # lone farms, which belong to no cluster
        if len(plots) < sum(s.n_homes for s in SETTLEMENTS) + N_FARMS:
            alone = np.hypot(*(plots[:, :2] - farm[:2]).T).min() > FARM_CLEARANCE_M
            plots = np.vstack([plots, farm]) if alone else plots
    return np.array(
        [building for east, north, heading in plots for building in _buildings_on(east, north, heading, rng)]
    )


def _roads(settlement: Settlement, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Positions (east + i north) and headings along a winding main road and the lanes that branch from it."""
    at, headings = np.zeros(1, complex), rng.uniform(0, np.pi, 1)
    for road in range(settlement.n_roads):
        length_m = settlement.road_m * (2 if road == 0 else rng.uniform(0.4, 0.8))
        along_m = np.arange(0, length_m, ROAD_STEP_M)
        fork = rng.integers(min(len(at), 2 * settlement.road_m // ROAD_STEP_M + 20 * road))
        bends = 0.45 * np.sin(along_m / rng.uniform(70, 160) + rng.uniform(0, 2 * np.pi))
        heading = headings[fork] + (-1) ** road * rng.uniform(1.1, 1.8) + bends
        at = np.append(at, at[fork] + np.cumsum(ROAD_STEP_M * np.exp(1j * heading)))
        headings = np.append(headings, heading)
    return at - at.mean() + 1000 * complex(settlement.east_km, settlement.north_km), headings


def _plots(settlement: Settlement, rng: np.random.Generator) -> np.ndarray:
    """Rows of east, north and heading, on both sides of the roads."""
    road_at, road_headings = _roads(settlement, rng)
    steps = rng.integers(len(road_at), size=30 * settlement.n_homes)
    set_backs_m = rng.choice([-1, 1], len(steps)) * rng.uniform(15, 26, len(steps))
    offered = road_at[steps] + set_backs_m * 1j * np.exp(1j * road_headings[steps])
    taken = [0]
    for plot in range(1, len(steps)):
        if len(taken) < settlement.n_homes and np.abs(offered[taken] - offered[plot]).min() > PLOT_M:
            taken.append(plot)
    return np.column_stack([offered[taken].real, offered[taken].imag, road_headings[steps[taken]]])


def _buildings_on(
    east_m: float, north_m: float, heading: float, rng: np.random.Generator
) -> list[shapely.Geometry]:
    length_m, width_m = rng.uniform(12, 19), rng.uniform(8, 11)
    house = shapely.box(-length_m / 2, -width_m / 2, length_m / 2, width_m / 2)
    if rng.random() < 0.5:
        house = house.union(shapely.box(0, 0, length_m / 2, width_m / 2 + rng.uniform(3, 6))).simplify(0.01)
    buildings = [house]
    if rng.random() < SHED_SHARE:
        buildings.append(shapely.box(-8, 11, -8 + rng.uniform(4, 7), 11 + rng.uniform(4, 6)))
    turned = (affinity.rotate(shape, heading, origin=(0, 0), use_radians=True) for shape in buildings)
    return [affinity.translate(shape, east_m, north_m) for shape in turned]
