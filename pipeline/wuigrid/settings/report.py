"""What the report leads with, and how it weighs social vulnerability."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wuigrid.settings.base import ASSUMPTION, MOST_LISTED, Section, Share, setting
from wuigrid.settings.limits import MOST_BUDGET_USD, MOST_LETTERS

VULNERABILITY_KEYS = (
    "vulnerability_column",
    "vulnerability_top_score",
    "vulnerability_weight",
    "vulnerable_from",
)


class Report(Section):
    title: str | None = setting(
        None, "Heading of the atlas; by default made from the study's name.", max_length=MOST_LETTERS
    )
    heating: Literal["gas", "resistance", "heat_pump", "as_is"] | None = setting(
        None, "The heating option that totals and rankings use; by default the first of loads.design_for."
    )
    budget_usd: float | None = setting(None, "The older name of `plan.budget_usd`.", gt=0, le=MOST_BUDGET_USD)
    units: Literal["us", "metric"] = setting(
        "us",
        "The units on pages and figures: us for miles, feet, °F and gallons, or metric. "
        "The columns of CSV files are metric either way.",
    )
    figures: bool = setting(True, "Whether to draw the maps and charts in figures/, as PNG and PDF.")
    figure_communities: tuple[str, ...] = setting(
        (),
        "Up to seven communities for the figures; by default the best ranked at each weather station.",
        max_length=7,
    )
    credits: dict[str, Annotated[str, Field(max_length=MOST_LETTERS)]] = setting(
        {},
        "Whom to credit for an input, by its key under inputs. Named downloads bring their own credit.",
        max_length=MOST_LISTED,
    )
    vulnerability_column: str | None = setting(
        None,
        "Column of inputs.vulnerability with a percentile, higher where people are more vulnerable. "
        "CalEnviroScreen's CIscoreP and the Social Vulnerability Index's RPL_THEMES are found unasked.",
    )
    vulnerability_top_score: float | None = setting(
        None, "The top of that column's scale; by default 100, or 1 if no value is above 1.", gt=0, le=1e6
    )
    vulnerability_weight: float = setting(
        1.0,
        "Extra weight in the ranking at the top of the vulnerability scale: 1 counts an hour there twice.",
        ASSUMPTION,
        ge=0,
        le=1e6,
    )
    vulnerable_from: Share = setting(
        0.75, "The percentile from which a community counts as highly vulnerable.", ASSUMPTION
    )
    map_tiles: str | None = setting(
        None,
        "Address of online map tiles, with {z}, {x} and {y}. They load only when a reader switches them on.",
        pattern=r"^https?://",
    )
    map_tiles_credit: str | None = setting(
        None, "The credit that the tiles' publisher asks for.", max_length=MOST_LETTERS
    )

    @model_validator(mode="after")
    def _tiles_are_complete(self) -> Self:
        if self.map_tiles and not all(part in self.map_tiles for part in ("{z}", "{x}", "{y}")):
            raise ValueError("map_tiles needs {z}, {x} and {y} where the zoom, column and row go")
        if bool(self.map_tiles) != bool(self.map_tiles_credit):
            raise ValueError("map_tiles and map_tiles_credit go together: give both or neither")
        return self

    @model_validator(mode="after")
    def _chosen_communities_have_figures(self) -> Self:
        if self.figure_communities and not self.figures:
            raise ValueError("figure_communities has no effect while figures is false: remove one of them")
        return self

    def refuse_unused(self, design_for: tuple[str, ...] | list[str], has_vulnerability_layer: bool) -> None:
        """Raise ValueError for a key that the rest of the study leaves without effect."""
        if self.heating and self.heating not in design_for:
            raise ValueError(
                f"report.heating is {self.heating}: add it to loads.design_for, or remove the key"
            )
        for key in VULNERABILITY_KEYS:
            if not has_vulnerability_layer and getattr(self, key) != Report.model_fields[key].default:
                raise ValueError(f"report.{key} needs a layer: set inputs.vulnerability, or remove the key")
