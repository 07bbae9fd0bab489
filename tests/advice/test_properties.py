"""What must hold of any advice, at the default values and with outages drawn at random."""

from functools import cache

import numpy as np
import pytest
import wuigrid
from wuigrid.advice.outage_cost import share_of_a_days_cost
from wuigrid.microgrid.model.site import build_site
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.options.spells import SPELL_LENGTHS_H
from wuigrid.settings.study import Study

from tests.advice.advising import Adviser, advised
from tests.microgrid.sites import LOAD_KW, SUN, WEATHER

RATES = (0.001, 0.5, 2, 6)
SCALES = (0.03, 0.1, 0.3, 1, 3, 10, 30)


@cache
def adviser_at(rate_per_year, module_usd=None):
    keys = {
        "outages": {"model": "custom", "rate_per_year": rate_per_year, "mean_duration_h": 35},
        "search": {"evaluations": 512, "fresh_shutoffs": 2000},
        "battery": {"module_usd": module_usd},
        "shops": 1,
    }
    return Adviser(lambda settings: build_site(settings, LOAD_KW, SUN, WEATHER, n_homes=14, wire_m=700), keys)


@cache
def table_at(rate_per_year, scale=1):
    return adviser_at(rate_per_year)(outage_cost={"scale": scale})


def avoided_share(table):
    """Of the cost of outages, by group."""
    rows = table[table.advised].droplevel("option")
    shares = rows.benefit_usd_per_year / rows.outage_cost_usd_per_year
    groups = table.index.get_level_values("group").unique().drop("all")
    return shares.reindex(groups).fillna(shares.get("all", np.nan))


def test_with_almost_no_outages_nothing_is_advised_even_where_batteries_pay_for_themselves():
    assert set(advised(table_at(0.001)).values()) == {"do_nothing"}
    free_modules = adviser_at(0.001, module_usd=0)(
        options={"shaded_roof_share": 0}, households={"solar_share": 0}
    )
    assert free_modules.running_usd_per_year["ordinary", "essentials_battery"] < -500
    assert set(advised(free_modules).values()) == {"do_nothing"}


@pytest.mark.parametrize(
    "tables",
    [lambda: [table_at(rate) for rate in RATES], lambda: [table_at(2, scale) for scale in SCALES]],
    ids=["more", "dearer"],
)
def test_worse_outages_never_advise_less_protection(tables):
    shares = np.array([avoided_share(table) for table in tables()])
    assert np.diff(shares, axis=0).min() > -0.01  # each rate has its own draw of outages
    assert shares[0].max() == 0 and shares[-1].max() > 0.9


def test_medical_homes_are_protected_first_and_vacant_ones_last():
    for scale in SCALES:
        shares = avoided_share(table_at(2, scale))
        assert shares["medical"] >= shares["ordinary"] - 0.01 >= shares["vacant"] - 0.02
    nothing = table_at(2).xs("do_nothing", level="option")
    protected_from_scale = (nothing.advised_to_day_cost_usd / nothing.day_cost_usd).drop("shop")
    assert list(protected_from_scale.sort_values().index) == ["medical", "well", "ordinary", "vacant"]


@pytest.mark.parametrize("rate", RATES)
def test_no_option_avoids_more_than_the_outages_cost(rate):
    table = table_at(rate)
    assert table.benefit_usd_per_year.between(0, table.outage_cost_usd_per_year * (1 + 1e-9)).all()
    assert (table.net_benefit_usd_per_year[table.advised] >= 0).all()


def test_the_odds_of_a_groups_options_and_of_the_shared_ones_add_up_to_one():
    chances = table_at(2, 10).chance_advised.groupby("group").sum()
    assert 0 < chances["all"] < 1
    assert (chances.drop("all") + chances["all"]).tolist() == pytest.approx([1] * 5)


def test_the_advice_changes_at_the_value_that_it_names():
    table = table_at(2)
    with_an_end = table[table.advised & table.advised_to_day_cost_usd.notna()]
    assert len(with_an_end) >= 3
    for (group, option), row in with_an_end.iterrows():
        scale = row.advised_to_day_cost_usd / row.day_cost_usd
        assert advised(table_at(2, scale * 0.98)).get(group) == option
        assert advised(table_at(2, scale * 1.02)).get(group) != option


def test_whatever_burns_fuel_names_it_and_has_a_clean_choice_beside_it():
    table = table_at(2)
    burning = table[table.burns_fuel]
    assert set(burning.fuel) == {"gasoline", "propane", "diesel"} and (burning.clean_option != "").all()
    assert set(table.fuel[~table.burns_fuel]) == set(table.clean_option[~table.burns_fuel]) == {""}


def test_the_stored_spells_cost_what_the_outages_themselves_do():
    adviser = adviser_at(2)
    fresh = shutoff_sets(adviser.site).fresh
    stored = adviser.quantities.exposure.spells @ share_of_a_days_cost(np.array(SPELL_LENGTHS_H), 0.66, 1)
    assert stored == pytest.approx(fresh["weight"] @ share_of_a_days_cost(fresh["hours"], 0.66, 1), rel=0.02)


def test_the_default_curve_gives_the_published_costs():
    """ICE 2.0: $10.49 for 2 hours, $25.55 for 8 and $54.52 for 24."""
    values = Study.model_fields["outage_cost"].annotation()
    shares = share_of_a_days_cost(np.array([2, 8, 24]), values.length_exponent, values.further_day_share)
    assert values.first_day_usd * shares == pytest.approx([10.49, 25.55, 54.52], rel=0.035)


def test_advise_gives_a_notebook_the_same_rows():
    adviser = adviser_at(2)
    assert wuigrid.advise(adviser.site).set_index(["group", "option"]).equals(adviser())
