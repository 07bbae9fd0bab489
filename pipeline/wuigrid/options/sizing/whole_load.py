"""The protection that a system gives when it backs up a whole load, less what the study sheds."""

from dataclasses import replace

import numpy as np

from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.site import Site
from wuigrid.options.quantities import Cover, Protection
from wuigrid.options.sizing.darkness import darkness_of, demand_kwh_in
from wuigrid.options.sizing.essentials import Essentials
from wuigrid.settings.group_table import GROUPS

_SIZES_THAT_FAIL = ("pv_kw", "battery_kwh", "generator_kw")


def whole_protections(
    site: Site, designs: Designs, outages: Records, groups: list[str], used_from_h: int = 0
) -> list[list[Protection]]:
    """Each design's protections of these groups, in the outages that are at least this long."""
    # Designs with the same kinds of equipment go together, and are spared the failures of other kinds.
    rows_by_kinds: dict[tuple[bool, ...], list[int]] = {}
    for row, design in enumerate(designs):
        rows_by_kinds.setdefault(tuple(design[size] > 0 for size in _SIZES_THAT_FAIL), []).append(row)
    protections: dict[int, list[Protection]] = {}
    for rows in rows_by_kinds.values():
        protections |= zip(
            rows, _of_like_designs(site, designs[rows], outages, groups, used_from_h), strict=True
        )
    return [protections[row] for row in range(len(designs))]


def _of_like_designs(
    site: Site, designs: Designs, outages: Records, groups: list[str], used_from_h: int
) -> list[list[Protection]]:
    darkness = darkness_of(site, designs, outages)
    if used_from_h:
        is_unused = darkness.outage_h < used_from_h
        darkness = replace(darkness, unserved_share=np.where(is_unused, 1.0, darkness.unserved_share))
    groups_by_cover: dict[Cover, list[str]] = {}
    for name in groups:
        groups_by_cover.setdefault(_cover(site, name), []).append(name)
    all_demand_kwh = demand_kwh_in(outages, site.load_kw)
    by_cover = [
        darkness.protections(alike, cover, all_demand_kwh) for cover, alike in groups_by_cover.items()
    ]
    return [list(of_one_design) for of_one_design in zip(*by_cover, strict=True)]


def _cover(site: Site, group: str) -> Cover:
    """What supplying `outages.critical_share` of the load avoids. A home's essentials come first."""
    share = site.settings.outages.critical_share
    if share == 1 or GROUPS[group].kind == "shop":
        return Cover(essentials=share, own_need=share, rest=share)
    home_kw = float(
        site.load_kw.mean() / site.n_homes if site.mean_home_kw is None else site.mean_home_kw.mean()
    )
    essential_kw = min(float(Essentials.of(site, GROUPS[group].own_need).load_kw.mean()), home_kw)
    supplied_kw = share * home_kw
    of_essentials = min(supplied_kw / essential_kw, 1.0)
    of_the_rest = (
        (supplied_kw - essential_kw) / (home_kw - essential_kw) if supplied_kw > essential_kw else 0.0
    )
    return Cover(essentials=of_essentials, own_need=of_essentials, rest=of_the_rest)
