"""What the search looks for, and how hard."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from wuigrid.settings.base import ASSUMPTION, Rate, Section, Share, setting
from wuigrid.settings.limits import MOST_USD_PER_KWH_OR_LITRE, Ceiling, at_most_without_end

Objective = Literal["lec", "lolp", "grid_integration", "co2"]
# Exports can take the cost and the emissions of a kWh below zero.
UpperLimit = Annotated[Rate, Field(ge=-MOST_USD_PER_KWH_OR_LITRE), AfterValidator(at_most_without_end)]


class Search(Section):
    """The search for each community's trade-offs and picks."""

    objectives: list[Objective] = setting(
        ["lec", "lolp", "grid_integration", "co2"],
        "Two to four things to minimise.",
        min_length=2,
        max_length=4,
    )
    limits: dict[Objective, UpperLimit] = setting(
        {},
        "Upper limits that every design must keep, such as `{lolp: 0.002}`; $/kWh for lec, kg/kWh for co2.",
    )
    dispatch: Literal["searched", "load_following"] = setting(
        "searched", "Search the dispatch settings with the sizes, or use plain load following."
    )
    algorithm: Literal["epsilon", "nsga2"] = setting("epsilon", "The paper's ε-dominance search, or NSGA-II.")
    evaluations: int = setting(
        6400,
        "The most designs simulated for the front, at about 140 MB a million. After a fifth of them, the "
        "search stops when the front has settled. Refining the picks takes longer in proportion.",
        ge=256,
        le=10_000_000,
    )
    seed: int = setting(1, "The same seed gives the same front.", ge=0)
    target_served_share: Share = setting(
        0.99, "Share of shutoff demand that the recommended design must serve.", ASSUMPTION
    )
    max_generator_hours: Ceiling = setting(
        200,
        "Yearly running hours that the recommended design may use, apart from tests.",
        "a standby rating",
        ge=0,
    )
    fresh_shutoffs: int = setting(10000, "Shutoffs on which results are scored.", ge=100, le=1_000_000)
    bound: bool = setting(
        False, "Also solve the linear program that bounds the cost from below; slow, so set it per community."
    )

    @model_validator(mode="after")
    def _distinct_objectives(self) -> Self:
        if len(set(self.objectives)) != len(self.objectives):
            raise ValueError("objectives names one twice; give two to four different ones")
        return self
