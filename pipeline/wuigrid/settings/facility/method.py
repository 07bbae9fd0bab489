"""What the settings of the four backup methods have in common."""

from abc import abstractmethod
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from wuigrid.settings.base import Section, Share, refuse_repeats, refuse_unused, setting
from wuigrid.settings.limits import MOST_LETTERS

Chance = Annotated[Share, Field(gt=0, lt=1)]
# Each entry of a list is sized or run on its own, so its length sets the time taken.
MOST_SYSTEMS, MOST_CASES = 1000, 100


class Named(Section):
    name: str = setting(
        ..., "Its name in the results.", min_length=1, max_length=MOST_LETTERS, coerce_numbers_to_str=True
    )


class Method(Section):
    """Every method sizes systems, evaluates given ones, or does both."""

    size: bool = setting(True, "Size systems. Set it to false to evaluate only those under `given`.")
    given: list[Any]

    @abstractmethod
    def sizing_keys(self) -> set[str]:
        """Keys that matter only when systems are sized."""

    @abstractmethod
    def technologies(self, has_weather: bool) -> set[str]:
        """The rows of the technology table that a run uses."""

    @abstractmethod
    def idle_figures(self, name: str, has_weather: bool) -> dict[str, str]:
        """The figures of a technology in use that can change nothing, each with when that is so."""

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not self.size and not self.given:
            raise ValueError("size is false and no system is given. List one under given, or remove size")
        if not self.size:
            refuse_unused(self, self.sizing_keys(), "when size is false")
        refuse_repeats((system.name for system in self.given), "given")
        return self
