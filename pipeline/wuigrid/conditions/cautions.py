"""Warnings that name the communities which they concern."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wuigrid.conditions.californian import californian_warning
from wuigrid.screening.cautions import some
from wuigrid.settings.study import SiteSettings, Study

FAR_ABOVE_M = 300.0


@dataclass(frozen=True)
class Caution:
    """Something to tell of the communities for which it holds."""

    holds: ArrayLike
    """True or false for each community."""
    finding: str
    upshot: str
    """What follows from the finding, or how to mend it."""


def warnings_about(community_ids: ArrayLike, cautions: Iterable[Caution]) -> list[str]:
    """A warning for each caution that holds for any community."""
    ids = np.asarray(community_ids, str)
    return [
        f"{caution.finding} ({some(ids[np.asarray(caution.holds, bool)])}). {caution.upshot}"
        for caution in cautions
        if np.any(caution.holds)
    ]


def settled_warnings(sites: pd.DataFrame, study: Study) -> list[str]:
    """The warnings that need the study's settings too. `sites` has the columns that each asks for."""
    shared = study.site_settings()
    own = {name: study.site_settings(name) for name in study.communities}

    def settings_of(name: str) -> SiteSettings:
        return own.get(name, shared)

    return [
        *californian_warning(sites, settings_of, bool(study.inputs.utilities)),
        *known_use_warning(sites["community_id"], settings_of),
        *height_warning(sites),
    ]


def known_use_warning(community_ids: ArrayLike, settings_of: Callable[[str], SiteSettings]) -> list[str]:
    """A warning where a stated yearly use is likely to be misread.

    It is taken as the use of the first heating option, which by default is no home that was billed.
    """

    def misleads(settings: SiteSettings) -> bool:
        loads = settings.loads
        of_gas = loads.yearly_kwh_per_home and loads.heating[0] == "gas" and not settings.load_file
        return bool(of_gas and "as_is" in loads.design_for)

    finding = "loads.yearly_kwh_per_home is taken as the use with gas heating, so homes as they are use more"
    upshot = "If the figure is from bills, add `heating: [as_is, gas, resistance, heat_pump]` under loads."
    misled = [misleads(settings_of(name)) for name in np.asarray(community_ids, str)]
    return warnings_about(community_ids, [Caution(misled, finding, upshot)])


def height_warning(sites: pd.DataFrame) -> list[str]:
    """A warning of communities that keep the temperatures of a station far above or below them.

    `sites` has `community_id`, `climate_basis`, `elevation_m` and `station_elevation_m`.
    """
    above_m = (sites["elevation_m"] - sites["station_elevation_m"]).to_numpy(float)
    far = (np.abs(above_m) > FAR_ABOVE_M) & (sites["climate_basis"] == "default").to_numpy()
    if not far.any():
        return []
    most_m = max(above_m[far], key=abs)
    side = "above" if most_m > 0 else "below"
    return [
        f"Some communities lie over {FAR_ABOVE_M:.0f} m above or below their weather station, one of them "
        f"{abs(most_m):,.0f} m {side} ({some(sites['community_id'][far])}). "
        "They keep its temperatures, so heating and cooling may be far off. Give inputs.climate_normals "
        "with stations near them."
    ]
