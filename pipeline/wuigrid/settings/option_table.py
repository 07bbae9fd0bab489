"""The table of ways to keep the lights on, which settings, verdicts and pages all read."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from wuigrid.bundle import bundled_rows

DO_NOTHING = "do_nothing"  # the option that all others are measured against
NO_OPTION = "none"  # stands for the best option where none meets the target


class Option(BaseModel):
    """One row of the table, whose heading explains the columns."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str
    label: str
    phrase: str  # its name within a sentence
    family: Literal["nothing", "microgrid", "home", "off_grid", "small"]
    serves: Literal["any", "all", "home", "essentials", "shop", "hub"]
    burns_fuel: Literal["yes", "no", "maybe"]
    needs: Literal["", "one_owner", "line"]
    colour: str


OPTIONS = {row["name"]: Option.model_validate(row) for row in bundled_rows("resources/options.csv")}
# The rows of options.csv
WHOLE_HOME_OPTIONS = {name: option for name, option in OPTIONS.items() if option.family != "small"}


def in_family(family: str) -> list[str]:
    """The names of one family's options."""
    return [name for name, option in OPTIONS.items() if option.family == family]
