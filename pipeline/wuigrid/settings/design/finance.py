"""How money over the years is counted."""

from wuigrid.settings.base import Rate, Section, Share, setting
from wuigrid.settings.limits import MOST_USD_PER_UNIT
from wuigrid.settings.price_table import price_setting


class Finance(Section):
    """Real dollars and real rates."""

    years: int = setting(25, "Length of the project.", "REopt.jl 0.56.4", ge=1, le=100)
    discount_rate: Rate = setting(
        0.0365, "Real discount rate.", "REopt.jl 0.56.4, less its 2.5% inflation", ge=0, lt=1
    )
    electricity_escalation: Rate = price_setting(
        "finance.electricity_escalation", "Real yearly change of electricity prices.", gt=-0.2, lt=0.2
    )
    fuel_escalation: Rate = price_setting(
        "finance.fuel_escalation", "Real yearly change of the fuel price.", gt=-0.2, lt=0.2
    )
    incentive_share: Share = setting(
        0, "Share of all the first capital cost that a grant pays. Tax credits are set with the equipment."
    )
    lost_load_usd_per_kwh: float = price_setting(
        "finance.lost_load_usd_per_kwh",
        "Value of lost load to a home. If it is stated, the advice also goes by it, for every group, in "
        "place of `outage_cost`.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    include_lost_load: bool = setting(False, "Add lost load to the costs. It is reported either way.")

    @property
    def values_by_the_kwh(self) -> bool:
        return "lost_load_usd_per_kwh" in self.model_fields_set
