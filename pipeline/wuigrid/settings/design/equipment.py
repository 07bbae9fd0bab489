"""What each part of a microgrid costs, emits and can do."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from wuigrid.settings.base import ASSUMPTION, Rate, Section, Share, setting
from wuigrid.settings.design.renewables import SolarModel, WindModel
from wuigrid.settings.limits import (
    MOST_CO2_KG_PER_UNIT,
    MOST_HOURS,
    MOST_KW,
    MOST_KWH,
    MOST_MULTIPLE,
    MOST_USD,
    MOST_USD_PER_KWH_OR_LITRE,
    MOST_USD_PER_UNIT,
    Ceiling,
    ListedNumber,
)
from wuigrid.settings.price_table import price_setting, unset_price_setting

REOPT = "REopt.jl 0.56.4"
_TAX_CREDIT = "Share of the first purchase that a tax credit pays, after any grant."
_NO_CREDIT = "no federal credit for a project planned in 2027, second-hand"
_POWERWALL = "Tesla's Powerwall 3"
_KEPT_BACK_IN_A_MODULE = 0.2
Depth = Annotated[Rate, Field(ge=0.001, le=1)]
Cycles = Annotated[Ceiling, Field(ge=1)]
SetKw = Annotated[ListedNumber, Field(gt=0, le=MOST_KW)]
CurveTerm = Annotated[float, Field(ge=-MOST_MULTIPLE, le=MOST_MULTIPLE)]
Usd = Annotated[ListedNumber, Field(ge=0, le=MOST_USD)]


class Pv(SolarModel):
    """Solar panels."""

    usd_per_kw: float | None = unset_price_setting(
        "pv.usd_per_kw",
        "Installed price per kW DC. Its default is that of an array that would meet the community's yearly "
        "use.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    om_usd_per_kw_year: float | None = unset_price_setting(
        "pv.om_usd_per_kw_year", "Upkeep. Its default goes by the same size.", ge=0, le=MOST_USD_PER_UNIT
    )
    life_years: Ceiling = setting(25, "Life of the array.", REOPT, ge=1)
    degradation_per_year: Rate = setting(0.005, "Share of output lost each year.", REOPT, ge=0, le=0.1)
    co2_kg_per_kw: float = setting(
        1050, "Embodied CO2e.", "IEA PVPS 2023, second-hand", ge=0, le=MOST_CO2_KG_PER_UNIT
    )
    tax_credit_share: Share = setting(0, _TAX_CREDIT, _NO_CREDIT)
    availability: Share = setting(0.98, "Chance that the array is not out for repair in a shutoff.", REOPT)
    max_kw: Ceiling | None = setting(
        None, "Largest array to try; 0 rules PV out. Unset: 4 times the size that meets yearly use.", ge=0
    )


class Wind(WindModel):
    """Wind turbines."""

    usd_per_kw: float | None = unset_price_setting(
        "wind.usd_per_kw",
        "Installed price. Its default goes by the turbine's size.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    om_usd_per_kw_year: float = price_setting(
        "wind.om_usd_per_kw_year", "Upkeep.", ge=0, le=MOST_USD_PER_UNIT
    )
    life_years: Ceiling = setting(25, "Life of a turbine.", REOPT, ge=1)
    co2_kg_per_kw: float = setting(
        600,
        "Embodied CO2e.",
        "IPCC AR5's 11.5 g/kWh, second-hand, over an assumed 20 years at 30% of rated power",
        ge=0,
        le=MOST_CO2_KG_PER_UNIT,
    )
    tax_credit_share: Share = setting(0, _TAX_CREDIT, _NO_CREDIT)
    max_turbines: int | None = setting(
        None,
        "Most turbines to try; 0 rules wind out. Unset: enough for 3 times the peak load.",
        ge=0,
        le=1_000_000,
    )


class Battery(Section):
    """A lithium-ion battery. Its energy and its power are sized apart."""

    FORMER_DEFAULTS = (("usd_per_kwh", 253), ("usd_per_kw", 968))

    usd_per_kwh: float | None = unset_price_setting(
        "battery.usd_per_kwh",
        "Installed price of a commercial system's storage. Giving this or `usd_per_kw` makes the two the "
        "whole price: there is then no constant and no module, unless you give theirs too.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    usd_per_kw: float | None = unset_price_setting(
        "battery.usd_per_kw", "Installed price of its power.", ge=0, le=MOST_USD_PER_UNIT
    )
    fixed_usd: float | None = unset_price_setting(
        "battery.fixed_usd",
        "What it costs at any size. Beside your own prices, it counts only if stated.",
        ge=0,
        le=MOST_USD,
    )
    module_usd: float | None = unset_price_setting(
        "battery.module_usd",
        "Installed price of each home-sized module. Whole modules are bought where they cost less than a "
        "commercial system.",
        ge=0,
        le=MOST_USD,
    )
    module_setup_usd: float = price_setting(
        "battery.module_setup_usd", "Paid once for any number of modules.", ge=0, le=MOST_USD
    )
    module_kwh: float = setting(
        13.5, "A module's usable storage, as its data sheet gives it.", _POWERWALL, ge=0.1, le=MOST_KWH
    )
    module_kw: float = setting(
        11.5,
        "A module's power.",
        f"{_POWERWALL}, which charges more slowly than it does here",
        ge=0.1,
        le=MOST_KW,
    )
    tax_credit_share: Share = setting(
        0.3,
        _TAX_CREDIT,
        "the federal credit for a project planned in 2027, second-hand; none for a homeowner",
    )
    surge_ratio: Ceiling = setting(
        3,
        "The kVA that the inverter gives to start a motor, for each kW.",
        f"assumption: {_POWERWALL} gives 3.9, and commercial inverters far less",
        ge=1,
    )
    availability: Share = setting(0.97, "Chance that it is not out for repair in a shutoff.", REOPT)
    om_share_per_year: Share = price_setting(
        "battery.om_share_per_year", "Yearly upkeep as a share of the price."
    )
    charge_efficiency: Share = setting(0.9487, "Share of the power taken that is stored.", REOPT, gt=0)
    discharge_efficiency: Share = setting(0.9487, "Share of the energy drawn that is given.", REOPT, gt=0)
    min_soc: Share = setting(
        0.2,
        "Lowest state of charge of the cells. A module's maker keeps a fifth of them back already, so only a "
        "higher figure takes from its usable storage.",
        f"{REOPT}; that a maker keeps back as much is an assumption",
        lt=1,
    )
    self_discharge_per_hour: Share = setting(
        0.0002, "Share of the usable charge lost each hour.", "Perera et al. 2023", lt=1
    )
    max_kw_per_kwh: Ceiling = setting(1.0, "Most power for each kWh of storage.", ASSUMPTION, gt=0)
    life_years: Ceiling = setting(15, "Life when cycling does not end it first.", ASSUMPTION, ge=1)
    fade_share: Share = setting(
        0.2,
        "Share of its storage lost by the end of its life. It is simulated with half of that gone.",
        "the 80% at which cycle life is quoted",
    )
    cycles_by_depth: list[tuple[Depth, Cycles]] = setting(
        [(0.4, 14700), (0.8, 9640), (1.0, 7290)],
        "Pairs of cycle depth and cycles to end of life.",
        "SAM's lithium-ion example, second-hand",
        min_length=1,
        max_length=200,
    )
    co2_kg_per_kwh: float = setting(
        62, "Embodied CO2e.", "middle of 54 to 69 for LFP, second-hand", ge=0, le=MOST_CO2_KG_PER_UNIT
    )
    max_kwh: Ceiling | None = setting(
        None, "Largest battery to try; 0 rules it out. Unset: 5 days of mean load.", ge=0
    )

    @field_validator("cycles_by_depth")
    @classmethod
    def _each_depth_once(cls, pairs: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a depth is given twice; keep one pair for each")
        return pairs

    @property
    def has_own_prices(self) -> bool:
        return self.usd_per_kwh is not None or self.usd_per_kw is not None

    @property
    def offers_modules(self) -> bool:
        return self.module_usd is not None or not self.has_own_prices

    @property
    def module_min_soc(self) -> float:
        """The lowest charge of a module, as a share of the usable storage by which it is sold."""
        return max(self.min_soc - _KEPT_BACK_IN_A_MODULE, 0) / (1 - _KEPT_BACK_IN_A_MODULE)

    @property
    def mean_health(self) -> float:
        return 1 - self.fade_share / 2


MOST_SETS = 5000
MOST_SET_SHUTOFFS = 50_000_000  # each set's life is drawn for each shutoff: 400 MB a copy


class Generator(Section):
    """Generator sets and their tank."""

    FORMER_DEFAULTS = (("fuel_usd_per_litre", 1.32), ("co2_kg_per_litre", 2.706))

    fuel: Literal["diesel", "propane"] = setting("diesel", "What the sets burn.")
    sizes_kw: list[SetKw] = setting(
        [
            *(5, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 80, 100, 125, 150, 175, 200),
            *(250, 300, 350, 400, 500, 600, 750, 1000, 1250, 1500, 2000),
        ],
        "Sizes on offer; an empty list rules the generator out. The largest must be 0.1 or more.",
        "Azinfar, Table B.1, and Hardy Diesel's chart; 5, 12, 25, 50 and 80 kW are assumptions",
        max_length=1000,
    )
    max_sets: int | None = setting(
        None,
        "Most equal sets side by side, where the largest is too small. Unset: as many as it takes. "
        f"A load that needs over {MOST_SETS:,}, or over {MOST_SET_SHUTOFFS:,} divided by "
        "`search.fresh_shutoffs`, is refused.",
        ge=1,
        le=1_000_000,
    )
    usd_per_kw: float = price_setting(
        "generator.usd_per_kw",
        "Installed price of a set that can run beside the grid.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    om_usd_per_kw_year: float = price_setting(
        "generator.om_usd_per_kw_year", "Fixed upkeep.", ge=0, le=MOST_USD_PER_UNIT
    )
    om_usd_per_kw_hour: float = price_setting(
        "generator.om_usd_per_kw_hour",
        "Upkeep per rated kW and running hour.",
        ge=0,
        le=MOST_USD_PER_KWH_OR_LITRE,
    )
    fuel_usd_per_litre: float | None = unset_price_setting(
        "generator.fuel_usd_per_litre", "Fuel price.", ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    fuel_curve: tuple[CurveTerm, CurveTerm, CurveTerm, CurveTerm, CurveTerm] | None = setting(
        None,
        "Litres an hour per rated kW as a quartic in the load factor, constant term first. "
        "Unset: by size, from published consumption.",
        "Azinfar, Table B.1; Hardy Diesel's chart; for propane, Generac's sets of 10 to 22 kW, second-hand, "
        "carried on to all sizes",
    )
    min_load: Share = setting(
        0.15, "Lowest load factor while running.", f"{REOPT}, off the grid; here on it too"
    )
    surge_ratio: Ceiling = setting(
        2, "The kVA that a set gives to start a motor, for each kW.", ASSUMPTION, ge=1
    )
    derate_per_km: Rate = setting(
        0.115,
        "Share of its power lost for each km of altitude above 300 m.",
        "3.5% for each 1,000 feet, from Cummins's manual for a small set; a turbocharged one loses less",
        ge=0,
        le=0.3,
    )
    test_hours_per_year: float = setting(
        12,
        "Test runs, at 30% load. They take fuel, upkeep and life, and serve no one.",
        "assumption: an hour a month",
        ge=0,
        le=8760,
    )
    life_hours: Ceiling = setting(15000, "Life in running hours.", ASSUMPTION, ge=100)
    life_years: Ceiling = setting(25, "Life when running does not end it first.", ASSUMPTION, ge=1)
    tank_hours: float = setting(72, "Tank size, in hours at full load.", ASSUMPTION, ge=0, le=MOST_HOURS)
    tank_usd_per_litre: float = price_setting(
        "generator.tank_usd_per_litre", "Price of the tank.", ge=0, le=MOST_USD_PER_KWH_OR_LITRE
    )
    refuel_every_h: int | None = setting(
        None,
        "Hours between refills in a shutoff. Unset: no fuel arrives until it ends.",
        ge=1,
        le=1_000_000_000,
    )
    availability: Share = setting(0.995, "Chance that it is not out for repair when needed.", REOPT)
    failure_to_start: Share = setting(0.0094, "Chance that it does not start.", REOPT)
    mean_hours_to_failure: Ceiling = setting(1100, "Mean running time to a failure.", REOPT, gt=0)
    co2_kg_per_litre: float | None = setting(
        None,
        "CO2e of the fuel burnt. Unset: 2.706 for diesel and 1.52 for propane.",
        f"{REOPT}; propane's is recalled",
        ge=0,
        le=MOST_CO2_KG_PER_UNIT,
    )
    co2_kg_per_kw: float = setting(200, "Embodied CO2e.", ASSUMPTION, ge=0, le=MOST_CO2_KG_PER_UNIT)

    @model_validator(mode="after")
    def _burns_fuel(self) -> Self:
        for load in (step / 20 for step in range(1, 21)):
            if self.fuel_curve and sum(c * load**power for power, c in enumerate(self.fuel_curve)) <= 0:
                raise ValueError(
                    f"fuel_curve burns no fuel at load factor {load}; put the constant term first"
                )
        return self

    @field_validator("sizes_kw")
    @classmethod
    def _sets_can_be_counted(cls, sizes_kw: list[float]) -> list[float]:
        if max(sizes_kw, default=1) < 0.1:
            raise ValueError("the largest is under 0.1 kW, so a load would need thousands. Give them in kW")
        return sizes_kw


class Grid(Section):
    """The link to the utility, and what joins the homes."""

    import_limit_kw: Ceiling | None = setting(
        None, "Most power bought. Unset: 1.5 times the peak load.", ASSUMPTION, ge=0
    )
    export_limit_kw: Ceiling | None = setting(
        None, "Most power sold. Unset: the peak load.", ASSUMPTION, ge=0
    )
    co2_kg_per_kwh: float = setting(
        0.195, "CO2e of power bought.", "eGRID 2023, CAMX, second-hand", ge=0, le=MOST_CO2_KG_PER_UNIT
    )
    controls_usd: float | None = unset_price_setting(
        "grid.controls_usd",
        "Controls, switchgear and interconnection. A stated price holds for a microgrid of any size, and the "
        "default grows with its peak load.",
        ge=0,
        le=MOST_USD,
    )
    controls_range_usd: tuple[Usd, Usd] | None = setting(
        None,
        "The least and the most that they might cost. Unset: the range of the default price, or no range "
        "if you give `controls_usd`.",
    )
    controls_usd_per_home: float = price_setting(
        "grid.controls_usd_per_home",
        "The part of that cost that grows with homes.",
        ge=0,
        le=MOST_USD_PER_UNIT,
    )
    controls_om_share_per_year: Share = price_setting(
        "grid.controls_om_share_per_year", "Their yearly upkeep, as a share."
    )
    burial_usd_per_m: float = price_setting(
        "grid.burial_usd_per_m", "Price of burying the wire between homes.", ge=0, le=MOST_USD_PER_UNIT
    )
    wires: Literal["existing", "buried"] | None = setting(
        None,
        "With `buried`, every microgrid pays for burial. It is reported either way. Unset: the paper's front "
        "uses the existing wires, and the options and the advice count burial by `ranges.burial_chance`.",
    )
    line_km: float | None = setting(
        None,
        "The line that leaving the grid would remove. Without it, that option cannot be the best.",
        gt=0,
        le=1000,
    )
    line_usd_per_km: float = price_setting(
        "grid.line_usd_per_km",
        "What burying that line would cost, and so what removing it saves.",
        gt=0,
        le=1e8,
    )
    own_wires_usd_per_m_year: float = price_setting(
        "grid.own_wires_usd_per_m_year",
        "What a community that leaves the grid pays to own and keep up the wire between its homes.",
        ge=0,
        le=1e6,
    )
    own_service_usd_per_home_year: float = price_setting(
        "grid.own_service_usd_per_home_year", "What it pays to be its own utility.", ge=0, le=1e6
    )
    departing_share: Share = price_setting(
        "grid.departing_share",
        "The share of its bills that leaving the grid only shifts to other customers, and so does not save.",
    )

    @model_validator(mode="after")
    def _range_holds_the_price(self) -> Self:
        if self.controls_range_usd:
            low_usd, high_usd = self.controls_range_usd
            if self.controls_usd is None or not low_usd <= self.controls_usd <= high_usd:
                raise ValueError("controls_range_usd needs a controls_usd within it, and its low end first")
        return self
