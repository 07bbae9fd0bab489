"""A project's range for each assumption. What the study states is certain, unless it gives a range."""

from wuigrid.finance import present_worth_factor
from wuigrid.microgrid.model.parts import Project
from wuigrid.options.pricing.uncertainty import OUTAGE_RATE, Range
from wuigrid.settings.price_table import default_price, prices_drawn_as
from wuigrid.settings.stated import stated_prices

# Assumptions. No microgrid was found that keeps overhead line live in a shutoff. One owner's wires, as in a
# mobile-home park, are short and often underground already.
_BURIAL_CHANCE_BETWEEN_PROPERTIES_AT_RISK = 0.9
_BURIAL_CHANCE_ELSEWHERE = 0.2
_NO_SPREAD = Range(1, 1, 1)


def ranges_of(
    project: Project, outage_rate_range: tuple[float, float], in_hazard_zone: bool = True
) -> dict[str, Range]:
    """The range of each assumption. `outage_rate_range` is the record's, which the study may replace."""
    stated_keys = set(stated_prices(project.settings))
    cheapest_usd, dearest_usd = project.prices.controls_range_usd
    return {
        "pv_price": price_range(project, "pv_price", stated_keys),
        "wind_price": price_range(project, "wind_price", stated_keys),
        "battery_price": price_range(project, "battery_price", stated_keys),
        "generator_price": price_range(project, "generator_price", stated_keys),
        "home_generator_price": price_range(project, "home_generator_price", stated_keys),
        "fuel_price": price_range(project, "fuel_price", stated_keys),
        "electricity_trend": _electricity_range(project, stated_keys),
        "controls": Range(cheapest_usd, project.prices.controls_usd, dearest_usd),
        "buried_wires": _wires_range(project, in_hazard_zone),
        "line_price": price_range(project, "line_price", stated_keys),
        "departing_charges": price_range(project, "departing_charges", stated_keys),
        OUTAGE_RATE: _outage_rate_range(project, *outage_rate_range),
    }


def _outage_rate_range(project: Project, quietest: float, worst: float) -> Range:
    """The range of how often the power is cut, as multiples of the record's mean."""
    if stated := project.settings.ranges.outage_rate:
        low, high = stated
        return Range.triangular(low, 1, high)
    # A record's ends are real years: the future may well be like its worst, or have none like it.
    return Range.with_mean(quietest, 1, worst, even=project.settings.outages.model == "local")


def price_range(project: Project, assumption: str, stated_keys: set[str]) -> Range:
    """The range of some prices that move together, as multiples of them."""
    ends = getattr(project.settings.ranges, assumption, None)
    if ends is None:
        defaults = prices_drawn_as(assumption)
        if any(price.key in stated_keys for price in defaults):
            return _NO_SPREAD
        (ends,) = {price.multiples for price in defaults}
    low, high = ends
    return Range(low, 1, high)


def _electricity_range(project: Project, stated_keys: set[str]) -> Range:
    """The range of the bills' present worth, as multiples of it."""
    finance = project.settings.finance
    ends = project.settings.ranges.electricity_escalation
    if ends is None:
        default = default_price("finance.electricity_escalation")
        if default.key in stated_keys:
            return _NO_SPREAD
        ends = default.low, default.high
    low, high = (present_worth_factor(finance.discount_rate, finance.years, trend) for trend in ends)
    return Range(low / project.worth.electricity, 1, high / project.worth.electricity)


def _wires_range(project: Project, in_hazard_zone: bool) -> Range:
    """The range of `buried_wires`: 1 if they are buried, and 0 if they stay as they are."""
    buried = float(project.prices.wires_buried)
    chance = project.settings.ranges.burial_chance
    if chance is None and project.settings.grid.wires is not None:
        chance = buried
    if chance is None:
        at_risk = in_hazard_zone and project.settings.ownership == "separate"
        chance = _BURIAL_CHANCE_BETWEEN_PROPERTIES_AT_RISK if at_risk else _BURIAL_CHANCE_ELSEWHERE
    return Range(0, buried, 1, share_below=1 - chance, ends_only=True)
