"""From a site to its front and its picks."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from moocore import is_nondominated

from wuigrid.errors import InputError
from wuigrid.microgrid.kernel.lanes import LANES, Array, Records
from wuigrid.microgrid.model.design import SIZES, Design, as_records, records_of
from wuigrid.microgrid.model.economics import Scores, judged, score_table
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.finalists import all_finalists, finalists_from
from wuigrid.microgrid.search.front import (
    SizingProblem,
    excess_over_limits,
    limits_not_met,
    objectives_of,
    search_front,
)
from wuigrid.microgrid.search.picks import FIRST_CONCERN, generators_alone, misses, ranking, shortfall
from wuigrid.microgrid.search.reliability import assess
from wuigrid.microgrid.search.shutoff_sets import ShutoffSets, shutoff_sets
from wuigrid.microgrid.search.space import DesignSpace


@dataclass(frozen=True)
class Optimum:
    """The tables of front.csv, picks.csv and survival.csv."""

    front: pd.DataFrame
    picks: pd.DataFrame
    survival: pd.DataFrame
    genes: Array = field(repr=False)  # a sample of what was tried, to start later searches from

    def row_of(self, pick: str) -> int:
        return int(self.picks["pick"].tolist().index(pick))

    def design(self, pick: str) -> Design:
        return Design(*records_of(self.picks)[self.row_of(pick)].item())


def recommend_again(site: Site, earlier: Optimum, sets: ShutoffSets) -> pd.Series:
    """The recommended design under changed prices or shutoffs, starting from an earlier search."""
    rng = np.random.default_rng([site.settings.search.seed, 5])
    space = DesignSpace(site)
    candidates = pd.concat([*finalists_from(space, sets, earlier.genes, rng), _baselines(space, sets)])
    final = judged(candidates)
    row = _best_row(site, final, "recommended")
    return pd.Series(candidates.iloc[row].to_dict() | {"meets_target": misses(site, final)[row] == 0})


def _baselines(space: DesignSpace, sets: ShutoffSets) -> pd.DataFrame:
    """Doing nothing, and the cheapest standby generator that meets the target."""
    site, generators = space.site, generators_alone(space)[-LANES:]
    table = score_table(site, generators, sets.fresh, built=bool(generators["generator_kw"].any()))
    # A bigger set runs the same hours, so only the load served decides its size.
    short = shortfall(site, judged(table) | {"generator_hours": np.zeros(len(table))})
    best = np.lexsort((table.lec_usd_per_kwh, short))[:1]
    # With no equipment every shutoff loses all its load, so the smallest set is exact.
    grid_only = score_table(site, as_records(Design()), sets.search, built=False)
    return pd.concat([grid_only, table.iloc[best]], ignore_index=True)


def _best_row(site: Site, scores: Scores, pick: str) -> int:
    return ranking(site, scores, FIRST_CONCERN[pick](site, scores), final=True)[0]


def _with_rivals(site: Site, finalists: pd.DataFrame, searched: pd.DataFrame, fresh: Records) -> pd.DataFrame:
    """Add the designs of the front that seem to beat the recommended one, as after a very short search."""
    scores = judged(finalists)
    so_far = _best_row(site, scores, "recommended")
    cheaper = searched.lec_usd_per_kwh < scores["lec_usd_per_kwh"][so_far] - 0.001
    missed = shortfall(site, scores)[so_far] > 0
    rivals = searched[(shortfall(site, judged(searched)) == 0) & (cheaper | missed)]
    if rivals.empty:
        return finalists
    return pd.concat(
        [finalists, score_table(site, records_of(rivals.nsmallest(LANES, "lec_usd_per_kwh")), fresh)]
    )


def _picked_rows(site: Site, candidates: pd.DataFrame) -> list[int]:
    """A row for each pick. Row 0 is doing nothing."""
    scores = judged(candidates)
    rows = {pick: _best_row(site, scores, pick) for pick in FIRST_CONCERN}
    if rows["cheapest"] == 0:
        # grid_only is shown anyway, so show the cheapest microgrid, if its equipment earns its keep.
        row = 1 + _best_row(site, {name: column[1:] for name, column in scores.items()}, "cheapest")
        design = candidates.iloc[row]
        pays = (
            design.npc_usd - design.npc_controls_usd - design.npc_wires_usd
            < 0.99 * candidates.npc_usd.iloc[0]
        )
        if pays:
            rows["cheapest"] = row
    return list(rows.values())


def optimise_site(site: Site) -> Optimum:
    """Search for the front, refine the picks, and score those on fresh shutoffs."""
    rng = np.random.default_rng([site.settings.search.seed, 3])
    space, sets = DesignSpace(site), shutoff_sets(site)
    problem = SizingProblem(space, sets.search)
    searched = score_table(site, space.decode(search_front(problem, rng)), sets.refining)
    finalists = _with_rivals(site, all_finalists(problem, sets, rng), searched, sets.fresh)
    candidates = pd.concat([_baselines(space, sets), finalists], ignore_index=True)
    rows = [*_picked_rows(site, candidates), 0, 1]

    kept, picked = np.unique(rows, return_inverse=True)
    table = pd.concat([candidates.iloc[kept], searched], ignore_index=True)
    scores = judged(table)
    design_ids = np.r_[0, 1 + scores["lec_usd_per_kwh"][1:].argsort(kind="stable").argsort()]
    table.insert(0, "design_id", design_ids)
    allowed = excess_over_limits(site, scores, final=True).max(axis=1, initial=0) <= 0
    if not allowed[picked[: len(FIRST_CONCERN)]].all():
        raise limits_not_met(site, judged(candidates))
    on_front = np.flatnonzero(allowed)[is_nondominated(objectives_of(site, scores)[allowed])]
    if 0 not in picked[: len(FIRST_CONCERN)]:  # doing nothing is on the front only as a pick
        on_front = on_front[on_front > 0]
    front = table.take(on_front[design_ids[on_front].argsort()]).reset_index(drop=True)

    picks = table.iloc[picked].reset_index(drop=True)
    picks.insert(0, "pick", [*FIRST_CONCERN, "grid_only", "generator_only"])
    at_bound = [" ".join(space.at_upper_bound(design)) for design in records_of(picks)]
    assessed, survival = assess(site, picks.assign(at_upper_bound=at_bound), sets.fresh)
    return Optimum(front, assessed, survival, problem.tried()[0][::4])


def _check(design: Design) -> None:
    for name, value in vars(design).items():
        if not np.isfinite(value) or (name in SIZES and value < 0):
            raise InputError(f"The design's {name} cannot be {value}.")
    if design.turbines % 1:
        raise InputError(f"The design has {design.turbines} turbines. Give a whole number.")
    for size, needed in (
        ("battery_kwh", "battery_kw"),
        ("battery_kw", "battery_kwh"),
        ("generator_kw", "tank_litres"),
    ):
        if getattr(design, size) and not getattr(design, needed):
            raise InputError(f"The design's {size} can do nothing without {needed}. Give both.")


def simulate_design(site: Site, design: Design) -> pd.Series:
    """The columns of front.csv for one design, scored on the same fresh shutoffs as the search's results."""
    _check(design)
    designs = as_records(design)
    built = any(designs[name][0] for name in ("pv_kw", "turbines", "battery_kwh", "generator_kw"))
    return score_table(site, designs, shutoff_sets(site).fresh, built).iloc[0]
