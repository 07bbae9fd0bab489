"""What a brief needs from quantities.json: how each option fared when it was simulated."""

import math
from dataclasses import dataclass
from typing import Any, Self

from wuigrid.io.results.reader import Results
from wuigrid.options.spells import Spells

_SAME_SIZE = 1e-5  # advice.csv holds seven digits


@dataclass(frozen=True)
class Simulated:
    """The content of one quantities.json. Checking all of it against its types would slow a state down."""

    content: dict[str, Any]

    @classmethod
    def of(cls, results: Results, community_id: str, heating: str) -> Self | None:
        """None for the results of a release that stored no such file."""
        if f"{heating}/quantities.json" not in results.records[community_id].get("files", ()):
            return None
        return cls(results.quantities(community_id, heating))

    @property
    def spells_today(self) -> Spells:
        return self.content["exposure"]["spells"]

    def spells_with(self, option: str, **amounts: float) -> Spells | None:
        """The dark spells that the option's offer of these amounts leaves, if there is such an offer."""
        for offer in self.content["options"][option]["offers"]["sizes"]:
            (plant,) = offer["setup"]["purchases"]
            own = plant | plant["use"]
            if all(math.isclose(own[key], amount, rel_tol=_SAME_SIZE) for key, amount in amounts.items()):
                return offer["protections"][0]["dark_spells"]  # one plant leaves every group the same
        return None

    def generator_hours(self, option: str) -> float:
        """How long the hardest-working generator of a whole-home option runs in a year."""
        purchases = self.content["options"][option]["outcome"]["setup"]["purchases"]
        return max((purchase["use"]["generator_hours"] for purchase in purchases), default=0.0)
