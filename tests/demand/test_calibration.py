import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from wuigrid import year
from wuigrid.demand.average_home import kwh_by_month
from wuigrid.demand.community import average_homes
from wuigrid.demand.place import Place
from wuigrid.settings.design.loads import Loads

from tests.demand.made_up import community_loads_kw, made_up_houses

FOOTHILLS_KWH = (870, 690, 652, 593, 579, 778, 965, 936, 687, 558, 660, 791)


def homes(billed_kwh=None, **keys):
    loads, place = Loads(**keys), Place(1, billed_kwh=None if billed_kwh is None else tuple(billed_kwh))
    return average_homes(made_up_houses(loads, place), loads, place)


def added_kwh(options, heating, over="gas"):
    return (options[heating].total_kw - options[over].total_kw).sum()


@settings(max_examples=25)
@given(st.lists(st.floats(20, 5000), min_size=12, max_size=12), st.booleans())
def test_any_bills_are_met_and_no_load_turns_negative(billed_kwh, all_electric):
    today, options = homes(billed_kwh, all_electric=all_electric)
    np.testing.assert_allclose(kwh_by_month(today.total_kw), billed_kwh)
    assert min(home.total_kw.min() for home in (today, *options.values())) >= 0


@pytest.mark.parametrize(("keys", "billed"), [({}, "as_is"), ({"homes": "prototype"}, "gas")])
def test_three_homes_use_each_month_what_was_billed(keys, billed):
    loads, place = Loads(**keys), Place(3, shift_c=(1,) * 12, billed_kwh=FOOTHILLS_KWH)
    load_kw = community_loads_kw(made_up_houses(loads, place), loads, place)[billed]
    np.testing.assert_allclose(kwh_by_month(load_kw) / 3, FOOTHILLS_KWH, rtol=0.005)


def test_the_routine_takes_no_step_at_a_months_end():
    factor = homes(FOOTHILLS_KWH)[0].routine_kw / homes()[0].routine_kw
    assert np.abs(np.diff(factor)).max() < 0.002 < np.ptp(factor) / 50


def test_half_the_bills_halve_every_option():
    today, usual = homes()
    for heating, home in homes(kwh_by_month(today.total_kw) / 2)[1].items():
        np.testing.assert_allclose(home.total_kw, usual[heating].total_kw / 2)


def test_more_electric_heat_today_is_found_in_the_bills_and_not_counted_twice():
    today, usual = homes()
    true_kw = today.total_kw + 0.15 * usual["resistance"].heating_kw
    found, options = homes(kwh_by_month(true_kw))
    extra_kwh = (true_kw - today.total_kw).sum()
    assert found.heating_kw.sum() - today.heating_kw.sum() == pytest.approx(extra_kwh, rel=0.3)
    assert options["resistance"].total_kw.sum() == pytest.approx(usual["resistance"].total_kw.sum(), rel=0.03)


def test_high_bills_do_not_swell_the_heat_of_a_what_if():
    today, usual = homes()
    options = homes(2 * kwh_by_month(today.total_kw))[1]
    assert added_kwh(options, "resistance") == pytest.approx(added_kwh(usual, "resistance"))


@pytest.mark.parametrize("kind", ["stock", "prototype"])
def test_bills_are_of_todays_homes_so_that_electrifying_adds_to_them(kind):
    plain, electrified = (
        homes(FOOTHILLS_KWH, homes=kind, heating="heat_pump", all_electric=switch) for switch in (False, True)
    )
    assert electrified[0].total_kw.sum() == pytest.approx(sum(FOOTHILLS_KWH))
    plain_kw, electrified_kw = (options["heat_pump"].total_kw for _, options in (plain, electrified))
    assert electrified_kw.sum() > plain_kw.sum() + 500
    assert plain_kw[year.MONTH == 1].sum() > FOOTHILLS_KWH[0]


@pytest.mark.parametrize("kind", ["stock", "prototype"])
@pytest.mark.parametrize("known", ["bills", "year"])
def test_a_known_use_is_from_before_the_warming(kind, known):
    def options_kw(warming_c, billed_kwh=None, **keys):
        loads = Loads(homes=kind, **keys)
        place = Place(1, shift_c=(1 + warming_c,) * 12, billed_kwh=billed_kwh, warming_c=warming_c)
        today, options = average_homes(made_up_houses(loads, place), loads, place)
        return np.array([home.total_kw for home in (today, *options.values())])

    # Homes that are known to use half of what is simulated use half in the warmer years too.
    (today_kw, first_option_kw, *_), warmer_kw = options_kw(0), options_kw(6)
    half_kwh, half_year_kwh = kwh_by_month(today_kw) / 2, first_option_kw.sum() / 2
    given = {"billed_kwh": tuple(half_kwh)} if known == "bills" else {"yearly_kwh_per_home": half_year_kwh}
    np.testing.assert_allclose(options_kw(6, **given), warmer_kw / 2)
    assert kwh_by_month(warmer_kw[0] / 2)[6] > 1.2 * half_kwh[6]


def test_warming_takes_no_stove_away():
    def electric_share_of_heat(shift_c, warming_c=0):
        loads, place = Loads(), Place(1, shift_c=(shift_c,) * 12, warming_c=warming_c)
        today, options = average_homes(made_up_houses(loads, place), loads, place)
        return today.heating_kw.sum() / options["resistance"].heating_kw.sum()

    cold = electric_share_of_heat(-8)
    assert electric_share_of_heat(0, warming_c=8) == pytest.approx(cold)
    assert electric_share_of_heat(0) > 1.5 * cold
