"""The table of the groups of customers."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from wuigrid.bundle import bundled_rows

ORDINARY = "ordinary"  # the group whose outage cost the other homes' is a multiple of
EVERYONE = "all"  # stands for the group of an option that serves all of them at once
HUB = "hub"  # stands for the group of a hub, which adds to the groups' own options. It names the option too.


class Group(BaseModel):
    """One row of the table, whose heading explains the columns."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str
    label: str
    kind: Literal["home", "shop"]
    cost_factor: str
    own_need: str
    occupied: bool
    at_home_chance: float


GROUPS = {row["name"]: Group.model_validate(row) for row in bundled_rows("resources/groups.csv")}


def groups_of(kind: str) -> list[str]:
    """The names of the groups of homes, or of shops."""
    return [name for name, group in GROUPS.items() if group.kind == kind]
