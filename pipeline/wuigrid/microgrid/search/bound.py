"""A cost that no design can beat: a linear program with perfect foresight, solved by HiGHS.

Every year that the simulator can produce is a feasible point here and costs no more, because the program
only drops costs and frees choices. docs/methods/search.md lists which.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse
from scipy.optimize import linprog

from wuigrid.microgrid.kernel.lanes import DOWN, Array
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.parts import incentives_usd, parts_of, present_cost_usd
from wuigrid.microgrid.model.prices import BatteryPrices
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.space import DesignSpace
from wuigrid.year import HOURS

_SIZES = ("pv_kw", "turbines", "battery_kwh", "battery_kw", "generator_kw")
_FLOWS = ("charge", "discharge", "stored", "bought", "sold", "generated")
_WIDTHS = {**dict.fromkeys(_SIZES, 1), **dict.fromkeys(_FLOWS, HOURS), "modules": 1, "bill": 1}


@dataclass(frozen=True)
class Bound:
    npc_usd: float
    sizes: dict[str, float]


def _rows(n: int, **terms: Array | sparse.sparray | float) -> sparse.sparray:
    """`n` constraints. A number or array gives the factor of a size, or of that hour's flow, in each."""
    blocks = []
    for name, width in _WIDTHS.items():
        term = terms.get(name, sparse.csr_array((n, width)))
        if not sparse.issparse(term):
            values = np.broadcast_to(term, max(n, width))
            term = sparse.diags_array(values) if n == width else sparse.csr_array(values.reshape(n, width))
        blocks.append(term)
    return sparse.hstack(blocks)


def _equipment_costs(site: Site) -> tuple[float, Array]:
    """The present cost of controls alone, and of one unit more of each size at its longest life.

    Each of the battery's two units is priced at a dollar.
    """
    site = site.at_prices(replace(site.prices, battery=BatteryPrices(1, 1, 0, None, 0, 1, 1)))
    units = as_records(Design(), *(Design(**{name: 1.0}) for name in _SIZES))
    parts = parts_of(site.project, units, np.zeros(len(units)), np.zeros(len(units)), has_controls=True)
    cost_usd = np.sum([present_cost_usd(site.project, part) for part in parts.values()], axis=0)
    cost_usd -= incentives_usd(site.prices, parts)
    return float(cost_usd[0]), cost_usd[1:] - cost_usd[0]


@dataclass(frozen=True)
class _Offer:
    """One way to buy a battery. The cheaper of two is no linear price, so each gets a program of its own."""

    most_kwh: float
    fixed_usd: float = 0.0
    usd_per_kwh: float = 0.0
    usd_per_kw: float = 0.0
    module_usd: float = 0.0
    is_modules: bool = False


def _offers(space: DesignSpace) -> list[_Offer]:
    prices, most_kwh = space.site.prices.battery, space.most["battery_kwh"]
    offers = [_Offer(most_kwh, prices.fixed_usd, prices.usd_per_kwh, prices.usd_per_kw)]
    if prices.module_usd is not None:
        modules = _Offer(
            most_kwh,
            prices.module_setup_usd,
            module_usd=prices.module_usd,
            is_modules=True,
        )
        count = np.ceil(max(most_kwh / prices.module_kwh, space.most["battery_kw"] / prices.module_kw))
        always_cheaper = modules.fixed_usd + count * prices.module_usd <= prices.fixed_usd
        offers = [modules] if always_cheaper else [modules, *offers]
    return [*offers, _Offer(0.0)] if min(offer.fixed_usd for offer in offers) > 0 else offers


def _least_generator_usd_per_kwh(space: DesignSpace) -> float:
    """Present cost of a kWh a year from the most frugal set at its best load."""
    generator, (upkeep_worth, _, fuel_worth) = space.site.settings.generator, space.site.project.worth
    sizes_kw, load = space.generator_kw[1:], np.linspace(max(generator.min_load, 1e-3), 1, 2001)
    litres_per_kwh = polynomial.polyval(load, fuel_curves(generator, sizes_kw)) / np.outer(sizes_kw, load)
    fuel_usd = litres_per_kwh.min() * space.site.prices.fuel_usd_per_litre if len(sizes_kw) else 0.0
    return fuel_usd * fuel_worth + generator.om_usd_per_kw_hour * upkeep_worth


def lower_bound(site: Site) -> Bound:
    space = DesignSpace(site)
    return min((_bound_with(space, offer) for offer in _offers(space)), key=lambda bound: bound.npc_usd)


def _bound_with(space: DesignSpace, offer: _Offer) -> Bound:
    site, prices = space.site, space.site.prices.battery
    battery, tariff, hours = site.settings.battery, site.tariff, site.hours
    up, weight = hours["grid"] != DOWN, hours["weight"]
    pv, wind = site.pv_kw_per_kw, site.turbine.kw.clip(min=0)
    kept = 1 - battery.self_discharge_per_hour
    usable = (1 - (battery.module_min_soc if offer.is_modules else battery.min_soc)) * battery.mean_health
    first, last = np.arange(HOURS) == 0, np.arange(HOURS) == HOURS - 1
    refill_usd = tariff.least_import_usd_per_kwh[-1] / battery.charge_efficiency * up[-1]

    storage = _rows(
        HOURS,
        stored=sparse.eye_array(HOURS) - kept * sparse.eye_array(HOURS, k=-1),
        charge=-battery.charge_efficiency,
        discharge=1 / battery.discharge_efficiency,
        battery_kwh=-kept * usable * first,
    )
    local = {"pv_kw": -pv, "turbines": -wind, "discharge": -1.0, "generated": -1.0}
    limits = [
        (
            _rows(HOURS, **local, charge=1.0, sold=1.0, bought=-1.0),
            -np.minimum(site.load_kw, site.import_limit_kw) * up,
        ),
        (_rows(HOURS, stored=1.0, battery_kwh=-usable), np.zeros(HOURS)),
        (_rows(HOURS, charge=1.0, discharge=1.0, battery_kw=-1.0), np.zeros(HOURS)),
        (_rows(HOURS, generated=1.0, generator_kw=-site.generator_share), np.zeros(HOURS)),
        (_rows(1, battery_kw=1.0, battery_kwh=-battery.max_kw_per_kwh), np.zeros(1)),
        (_rows(1, battery_kwh=1.0, modules=-prices.module_kwh), np.zeros(1)),
        (_rows(1, battery_kw=1.0, modules=-prices.module_kw), np.zeros(1)),
        (
            _rows(
                1,
                bought=weight * tariff.least_import_usd_per_kwh,
                sold=-weight * tariff.export_usd_per_kwh,
                battery_kwh=refill_usd * usable,
                stored=-refill_usd * last,
                bill=-1.0,
            ),
            np.zeros(1),
        ),
    ]
    # Where selling pays more than buying, stop the program from doing both with the same kWh.
    tempting = np.flatnonzero(tariff.export_usd_per_kwh > tariff.least_import_usd_per_kwh)
    limits.append((_rows(HOURS, **local, sold=1.0).tocsr()[tempting], np.zeros(len(tempting))))

    fixed_usd, size_usd = _equipment_costs(site)
    per_battery_usd = size_usd[_SIZES.index("battery_kwh")]
    fixed_usd += offer.fixed_usd * per_battery_usd
    costs = _rows(
        1,
        **dict(zip(_SIZES, size_usd * [1, 1, offer.usd_per_kwh, offer.usd_per_kw, 1], strict=True)),
        modules=offer.module_usd * per_battery_usd,
        generated=weight * _least_generator_usd_per_kwh(space),
        bill=site.project.worth.electricity,
    )
    most = {**space.most, "bought": site.import_limit_kw * up, "sold": site.export_limit_kw * up}
    most |= {"battery_kwh": offer.most_kwh, "battery_kw": np.inf}  # modules bring their own power
    upper = np.concatenate(
        [np.broadcast_to(most.get(name, np.inf), width) for name, width in _WIDTHS.items()]
    )
    lower = np.append(np.zeros(len(upper) - 1), 0.0 if tariff.credit_capped else -np.inf)
    solved = linprog(
        costs.toarray()[0],
        A_ub=sparse.vstack([rows for rows, _ in limits]),
        b_ub=np.concatenate([right for _, right in limits]),
        A_eq=storage,
        b_eq=np.zeros(HOURS),
        bounds=np.column_stack([lower, upper]),
        method="highs-ipm",
    )
    if not solved.success:
        raise RuntimeError(f"HiGHS could not solve for the cost bound: {solved.message}")
    npc_usd = (
        solved.fun
        + fixed_usd
        + tariff.fixed_usd_per_year * tariff.meters(site.n_homes) * site.project.worth.electricity
    )
    sizes = {name: float(size) for name, size in zip(_SIZES, solved.x, strict=False)}
    return Bound(npc_usd, sizes)
