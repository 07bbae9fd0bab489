"""The plan, as the atlas's scripts get it.

atlas_plan.html takes it as `plan`, and needs plan_solver.js and atlas_plan.js.
"""

from typing import Any

from wuigrid.plan.candidates import MONEY
from wuigrid.report.advice.wording import GROUP_LABELS, GROUP_PHRASES, HUBS_IN_A_PLAN, OPTION_PHRASES
from wuigrid.report.charts import compact
from wuigrid.report.plan import PLAN_COLUMNS, StudyPlan
from wuigrid.report.units import units_of
from wuigrid.settings.group_table import GROUPS

_DIGITS = 7


def plan_for_browser(plan: StudyPlan) -> dict[str, Any] | None:
    """The candidates by column, and the study's own rules. None if nothing could be funded."""
    candidates, communities = plan.candidates, plan.communities
    if candidates.empty:
        return None
    units = units_of(plan.results.run)
    figures = {name: compact(candidates[name], _DIGITS) for name in ("count", "grant_share", *MONEY)}
    coded = {}
    for name in ("group", "option", "fuel"):  # each word is written once
        codes, words = candidates[name].factorize()
        coded[name] = {"codes": codes.tolist(), "words": words.tolist()}
    return {
        "settings": plan.settings.model_dump(),
        "figures": figures
        | {name: candidates[name].tolist() for name in ("place", "lot")}
        | {"community": communities.index.get_indexer(candidates["community_id"]).tolist()},
        "coded": coded,
        "communities": {
            "community_id": communities.index.tolist(),
            "weight": compact(communities["weight"], _DIGITS),
            **{name: communities[name].tolist() for name in ("name", "county", "hub_name")},
            "label": [units.place_name(name) for name in communities["name"]],
        },
        "benefit_factors": {
            case: compact(factors, _DIGITS) for case, factors in plan.benefit_factors.items()
        },
        "counts_on_a_grant": bool(candidates["grant_share"].any()),
        "has_weights": bool(communities["weight"].nunique() > 1),
        "n_unranked": int((~communities["ranked"]).sum()),
        "own_groups": list(GROUPS),
        "group_labels": GROUP_LABELS,
        "group_phrases": GROUP_PHRASES,
        "option_phrases": OPTION_PHRASES,
        "about_hubs": HUBS_IN_A_PLAN,
        "columns": PLAN_COLUMNS,
    }
