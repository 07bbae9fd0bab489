"""The futures in which outages are priced."""

import numpy as np
import pytest
from wuigrid.options.pricing.ranges import ranges_of
from wuigrid.options.pricing.uncertainty import OUTAGE_RATE, drawn_values

from tests.microgrid.sites import hamlet


def drawn_rates(year_range, **sections):
    site = hamlet().with_settings(**sections)
    return drawn_values(ranges_of(site.project, year_range))[OUTAGE_RATE]


def test_the_odds_cover_both_a_return_of_the_worst_year_and_its_absence():
    hours = np.array([113, 47, 12, 0, 0.3]) + 20  # shutoffs in PG&E's fire country, and other outages
    year_range = hours.min() / hours.mean(), hours.max() / hours.mean()
    drawn_h = hours.mean() * drawn_rates(year_range, outages={"model": "local"})
    assert drawn_h.mean() == pytest.approx(hours.mean(), rel=0.001)
    assert (drawn_h <= hours[-3:].mean()).mean() > 0.05
    assert (drawn_h >= hours[:2].mean()).mean() > 0.1


def test_a_stated_range_is_drawn_from_end_to_end_even_if_it_starts_at_one():
    rates = drawn_rates((0, 2.5), ranges={"outage_rate": (1, 5)})
    assert rates.min() < 1.01 and 4.8 < rates.max() < 5
    assert rates.mean() == pytest.approx((1 + 1 + 5) / 3, rel=0.001)
