"""Vacant and mobile homes change the mean home's use, unless that use is known."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid.demand.community import home_loads
from wuigrid.demand.place import Homes, Place
from wuigrid.settings.design.loads import Loads

from tests.demand.made_up import made_up_houses

PLACE = Place(20)


def use_kw(place, **keys):
    loads = Loads(heating=["gas"], **keys)
    return home_loads(made_up_houses(loads, place), loads, place).kw["gas"]


def test_use_falls_little_with_ordinary_vacancy_and_to_a_tenth_where_nobody_lives():
    shares = (0, 0.12, 0.5, 0.8, 1)
    ratios = [use_kw(replace(PLACE, vacant_share=share)).sum() / use_kw(PLACE).sum() for share in shares]
    assert (np.diff(ratios) < 0).all()
    assert [ratios[0], ratios[1], ratios[-1]] == pytest.approx([1, 1, 0.1], abs=1e-3)


def test_those_who_live_there_keep_their_use():
    """Vacant homes cannot use less than nothing."""
    for share in (0.3, 0.6, 0.9):
        assert use_kw(replace(PLACE, vacant_share=share)).sum() > (1 - share) * use_kw(PLACE).sum()


@pytest.mark.parametrize(
    ("place", "keys"),
    [
        (replace(PLACE, billed_kwh=(500.0,) * 12), {}),
        (PLACE, {"yearly_kwh_per_home": 6000}),
        (PLACE, {"homes": "prototype"}),
    ],
)
def test_a_known_use_and_the_papers_house_are_not_corrected(place, keys):
    np.testing.assert_array_equal(use_kw(replace(place, vacant_share=0.8), **keys), use_kw(place, **keys))


def test_a_mobile_share_leaves_the_other_kinds_in_proportion():
    place = Place(20, (Homes("older", 0.6, 150), Homes("newer", 0.2, 200), Homes("manufactured", 0.2, 90)))
    assert [homes.share for homes in place.with_mobile_share(0.6).homes] == pytest.approx([0.3, 0.1, 0.6])
    from_a_park = place.with_mobile_share(1).with_mobile_share(0.1)
    assert [homes.share for homes in from_a_park.homes] == pytest.approx([0.41, 0.49, 0.1])
