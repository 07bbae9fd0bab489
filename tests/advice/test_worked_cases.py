"""Each group's outage cost, and each option's benefit and price, in a case worked out here.

Ten homes use 1 kW each. The grid is down once for 48 hours and once for 6, and money is not discounted.
"""

from dataclasses import replace
from functools import cache
from math import exp, sqrt

import numpy as np
import pytest
from wuigrid import Design
from wuigrid.advice.table import advice_rows
from wuigrid.conditions.households import LocalHouseholds
from wuigrid.microgrid.model.design import as_records
from wuigrid.microgrid.model.site import build_site
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.options.pricing.step import price_options, project_of
from wuigrid.options.sizing.whole_load import whole_protections
from wuigrid.settings.study import overridden

from tests.advice.advising import Adviser, advised
from tests.microgrid.sites import LOSSLESS, WEATHER
from tests.options.test_costs import EXPORT, NO_SUN, PLAIN, RETAIL

WINDOWS = [{"month": 2, "day": 1, "duration_h": 48}, {"month": 3, "day": 1, "duration_h": 6}]
KEYS = overridden(
    PLAIN,
    {
        "outages": {"windows": WINDOWS},
        "battery": LOSSLESS
        | {"max_kwh": None, "om_share_per_year": 0, "life_years": 10, "module_usd": 10_000},
        "generator": {"availability": 1, "failure_to_start": 0, "mean_hours_to_failure": 1e12},
        "options": {"portable_generator_usd_per_kw": 200, "portable_battery_usd_per_kwh": 500},
        "households": {"vacant_share": 0.1, "medical_share": 0.2, "well_share": 0.3, "generator_share": 0},
        "shops": 2,
    },
)
VALUES = {
    **{"first_day_usd": 100, "length_exponent": 0.5, "further_day_share": 0.8, "essentials_share": 0.75},
    **{"well_factor": 3, "medical_factor": 10, "vacant_factor": 0.2, "shop_usd_per_kwh": 10},
}
DAYS_WORTH = (1 + 0.8) + sqrt(6 / 24)
SHOP_KWH_A_DAY = 25_000 / 365
BATTERY_WORKS = 0.97


def about(expected, rel=0.001):
    """The two outages get their weights from a sample of 10,000."""
    return pytest.approx(expected, rel=rel)


def worth(hours):
    return sqrt(hours / 24) if hours < 24 else 1 + 0.8 * (hours / 24 - 1)


@cache
def worked_adviser():
    def site_of(settings):
        site = build_site(settings, np.full(8760, 10.0), NO_SUN, WEATHER, n_homes=10)
        households = LocalHouseholds(shop_kwh_per_year=365 * SHOP_KWH_A_DAY)
        return replace(site, households=households, mean_home_kw=np.ones(8760))

    return Adviser(site_of, KEYS)


@pytest.fixture(scope="module")
def adviser():
    return worked_adviser()


@pytest.fixture(scope="module")
def table(adviser):
    return adviser(outage_cost=VALUES)


@pytest.fixture(scope="module")
def each(table):
    """The figures of one customer."""
    return table.select_dtypes(float).div(table["count"], axis=0)


def test_an_outage_costs_by_its_length_and_by_who_suffers_it(table):
    nothing = table.xs("do_nothing", level="option")
    counts = {"ordinary": 4, "well": 3, "medical": 2, "vacant": 1, "shop": 2}
    day_usd = {"ordinary": 100, "well": 300, "medical": 1000, "vacant": 20, "shop": 10 * SHOP_KWH_A_DAY}
    assert nothing["count"].to_dict() == about(counts)
    assert nothing.day_cost_usd.to_dict() == about(day_usd)
    assert nothing.outage_cost_usd_per_year.to_dict() == about(
        {group: counts[group] * day_usd[group] * DAYS_WORTH for group in counts}
    )


def test_those_who_own_a_generator_get_no_advice(adviser, table):
    fewer = adviser(outage_cost=VALUES, households={"generator_share": 0.25}).drop("all", level="group")
    for column in ("count", "capital_usd", "outage_cost_usd_per_year", "benefit_usd_per_year"):
        assert fewer[column].tolist() == about((0.75 * table.drop("all", level="group")[column]).tolist())


@pytest.mark.parametrize(
    ("group", "covered_usd", "at_home", "size_kw", "kwh_a_day"),
    [
        ("ordinary", 75, 0.9, 3.5, 4.05),
        ("vacant", 15, 0.25, 3.5, 4.05),
        ("medical", 975, 0.9, 3.5, 6.95),
        ("well", 275, 0.9, 5.0, 5.15),  # the pump's start takes 4.7 kVA, and a 3.5 kW set gives 4.4
    ],
)
def test_a_portable_generator_needs_someone_to_start_it(
    each, group, covered_usd, at_home, size_kw, kwh_a_day
):
    spared = 0
    for hours in (48, 6):
        lasts = exp(-hours / 1100)
        left = lasts * worth(0.5) + (1 - lasts) * worth(hours / 2 + 0.5)
        spared += 0.9 * (worth(hours) - left)
    litres = at_home * 0.9 * 54 * (0.17 * size_kw + 0.38 * kwh_a_day / 24)
    row = each.loc[group, "portable_generator"]
    assert row.generator_kw == about(size_kw)
    assert row.benefit_usd_per_year == about(at_home * covered_usd * spared)
    assert row.capital_usd == about(200 * size_kw + 1500)
    assert row.cost_usd_per_year == about(200 * size_kw / 12 + 1500 / 25 + 50 + 1.25 * litres, rel=0.005)
    assert row.running_usd_per_year == about(row.cost_usd_per_year - row.capital_usd / 10)


def test_a_portable_battery_keeps_medical_equipment_going(each):
    """6 kWh carry 2.9 kWh a day through both outages."""
    row = each.loc["medical", "portable_battery"]
    assert (row.battery_kwh, row.capital_usd, row.cost_usd_per_year) == about((6, 3000, 300))
    assert row.benefit_usd_per_year == about(0.9 * BATTERY_WORKS * 900 * DAYS_WORTH)


def test_a_portable_battery_runs_out_and_starts_no_pump(each):
    """2 kWh carry the essentials' 4.05 kWh a day for about 10 hours, with a little kept for their peak."""
    spared = worth(48) - worth(48 - 10 + 0.5) + worth(6) - worth(0.5)
    ordinary, well = each.loc["ordinary", "portable_battery"], each.loc["well", "portable_battery"]
    assert (ordinary.battery_kwh, ordinary.cost_usd_per_year) == about((2, 100))
    assert ordinary.benefit_usd_per_year == about(0.9 * BATTERY_WORKS * 75 * spared, rel=0.03)
    assert well.benefit_usd_per_year == about(ordinary.benefit_usd_per_year)


@pytest.mark.parametrize(("group", "covered_usd"), [("ordinary", 75), ("well", 275), ("vacant", 15)])
def test_an_installed_battery_carries_the_essentials_with_nobody_there(each, group, covered_usd):
    row = each.loc[group, "essentials_battery"]
    assert row.benefit_usd_per_year == about(BATTERY_WORKS * covered_usd * DAYS_WORTH)
    assert (row.capital_usd, row.cost_usd_per_year) == about((15_000, 1500), rel=0.005)


def test_a_shops_generator_avoids_all_of_its_cost_and_its_battery_stands_beside_it(table, each):
    row = each.loc["shop", "shop_generator"]
    litres = 0.3 * SHOP_KWH_A_DAY * (2 + 6 * 0.45 / (11 + 13 * 0.45))  # the short outage is at night
    assert row.benefit_usd_per_year == about(10 * SHOP_KWH_A_DAY * DAYS_WORTH)
    assert (row.capital_usd, row.cost_usd_per_year) == about((10_000, 1000 + litres))
    assert table.loc["shop", "shop_generator"][["fuel", "clean_option"]].tolist() == [
        "propane",
        "shop_battery",
    ]


def test_a_shops_battery_is_whole_modules(adviser):
    """At this value it pays to last the 48 hours, whose 137 kWh take 11 modules."""
    row = adviser(outage_cost=VALUES | {"shop_usd_per_kwh": 1000}).loc["shop", "shop_battery"]
    assert (row.capital_usd, row.cost_usd_per_year) == about((2 * 115_000, 2 * 11_500))
    assert row.benefit_usd_per_year == about(2 * BATTERY_WORKS * 1000 * SHOP_KWH_A_DAY * DAYS_WORTH)


def test_a_microgrid_serves_the_shops_too_and_avoids_everyones_cost(table):
    """With the shops the peak is 18 kW, which takes two sets of 12."""
    row = table.loc["all", "microgrid_own_meters"]
    served_kwh = 540 + 2 * SHOP_KWH_A_DAY * (2 + 6 * 0.45 / (11 + 13 * 0.45))
    running_usd = served_kwh * (0.3 + RETAIL - EXPORT)
    assert row["count"] == about(12)
    assert row.benefit_usd_per_year == about(row.outage_cost_usd_per_year)
    assert row.capital_usd == about(60_000 + row.generator_kw * 1000) and 18 <= row.generator_kw <= 24
    assert row.cost_usd_per_year == about(row.capital_usd / 10 + running_usd)


def test_a_clean_choice_does_at_least_half_as_much_and_so_runs_a_wells_pump(table):
    burning = table[table.burns_fuel].drop("all", level="group")  # without sun, no clean microgrid lasts
    assert (burning.clean_benefit_usd_per_year >= burning.benefit_usd_per_year / 2).all()
    assert table.clean_option["well", "portable_generator"] == "essentials_battery"


def test_a_small_part_of_the_load_carries_only_part_of_the_essentials():
    """A tenth of 24 kWh a day goes to essentials that need 4.05, or 6.95 with medical equipment."""
    site = worked_adviser().site.with_settings(outages={"critical_share": 0.1})
    generator = as_records(Design(generator_kw=12, tank_litres=1000))
    (protections,) = whole_protections(
        site, generator, shutoff_sets(site).search, ["ordinary", "medical", "shop"]
    )
    covers = [share for one in protections for share in (one.cover.essentials, one.cover.rest)]
    assert covers == about([2.4 / 4.05, 0, 2.4 / 6.95, 0, 0.1, 0.1])


def test_what_a_meter_shows_beyond_its_homes_counts_as_shops(adviser):
    exposure = replace(adviser.quantities.exposure, is_metered=True, home_kwh_per_year=12_000 + 5000)
    quantities = replace(adviser.quantities, exposure=exposure)
    project = project_of(quantities, adviser.site.settings.model_copy(update={"shops": None}))
    rows = advice_rows(project, quantities, price_options(project, quantities).ledger)
    assert {row["count"] for row in rows if row["group"] == "shop"} == {10 * 5000 / 25_000}


def test_each_group_gets_its_greatest_net_benefit_until_a_microgrid_beats_their_sum(adviser, table):
    assert advised(table) == {
        "ordinary": "do_nothing",
        "well": "portable_generator",
        "medical": "portable_battery",
        "vacant": "do_nothing",
        "shop": "shop_generator",
    }
    assert table.chance_advised.tolist() == (1.0 * table.advised).tolist()  # all is stated, and so certain
    dearer = adviser(outage_cost=VALUES | {"scale": 10})
    assert advised(dearer) == {"all": "microgrid_own_meters"}
    net_usd = dearer.net_benefit_usd_per_year.groupby("group").max()
    assert net_usd["all"] > net_usd.drop("all").sum()


def test_the_value_at_which_the_advice_changes_is_where_the_benefit_meets_the_cost(table):
    generator, nothing = table.loc["ordinary", "portable_generator"], table.loc["ordinary", "do_nothing"]
    even_usd = 100 * generator.cost_usd_per_year / generator.benefit_usd_per_year
    assert nothing.advised_from_day_cost_usd == 0
    assert nothing.advised_to_day_cost_usd == about(even_usd, rel=0.01)
    assert generator.advised_from_day_cost_usd == about(even_usd, rel=0.01)


def test_a_stated_value_of_lost_load_goes_by_the_kwh(adviser):
    table = adviser(finance={"lost_load_usd_per_kwh": 4})
    each = table.select_dtypes(float).div(table["count"], axis=0)
    for group in ("ordinary", "well", "medical", "vacant"):
        assert each.outage_cost_usd_per_year[group, "do_nothing"] == about(4 * 54)
    served_kwh = BATTERY_WORKS * 4.05 * 54 / 24
    assert each.benefit_usd_per_year["ordinary", "essentials_battery"] == about(4 * served_kwh, rel=0.05)


def test_only_what_the_study_allows_is_advised(adviser):
    table = adviser(outage_cost=VALUES, options={"allow": ["portable_battery"]})
    assert set(table.index.get_level_values("option")) == {"do_nothing", "portable_battery"}
    once_all = ["do_nothing", "microgrid_shared_meter", "microgrid_own_meters"]
    once_all += ["home_batteries", "home_generators", "off_grid"]
    assert adviser(options={"allow": once_all}).equals(adviser())
