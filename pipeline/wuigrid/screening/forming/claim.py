"""A community and its buildings, before anything is measured."""

from dataclasses import dataclass

import numpy as np
import shapely

NO_ROWS = np.empty(0, np.intp)


@dataclass(frozen=True)
class Claim:
    """`origin` and `kind` are those of sites.csv, and `rows` those of its buildings among all."""

    community_id: str
    origin: str
    kind: str
    rows: np.ndarray
    shape: shapely.Geometry | None = None  # in degrees; without one, its buildings give its outline
    name: str = ""
    stated_homes: float = np.nan
    place_row: int = -1  # of the polygon that a neighbourhood was cut from
    is_core: bool = False
