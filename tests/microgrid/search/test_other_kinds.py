"""The other kinds of plant from which a search with no generator starts again."""

import numpy as np
import pytest
from wuigrid.microgrid.search.space import DesignSpace

from tests.microgrid.sites import hamlet


def space_and_plant(most_turbines):
    space = DesignSpace(hamlet(generator={"sizes_kw": []}, wind={"max_turbines": most_turbines}))
    genes = np.full(space.n_genes, 0.5)
    genes[1] = 0
    return space, genes


@pytest.mark.parametrize("most_turbines", [0, 1, 7, 40])
def test_turbines_are_added_and_taken_away_one_by_one_within_the_limits(most_turbines):
    space, genes = space_and_plant(most_turbines)
    assert len(space.with_a_turbine_less(genes)) == 0
    for n_turbines in range(1, most_turbines + 1):
        copies = space.with_another_turbine(genes)
        assert set(space.decode(copies)["turbines"]) == {n_turbines}
        genes = copies[-1]
        assert set(space.decode(space.with_a_turbine_less(genes))["turbines"]) == {n_turbines - 1}
    assert len(space.with_another_turbine(genes)) == 0


def test_one_kind_keeps_a_reserve_and_the_other_buys_cheap_power():
    space, genes = space_and_plant(0)
    prices = space.site.tariff.import_usd_per_kwh
    keeping, buying = (
        space.decode(kind(genes)) for kind in (space.with_a_large_reserve, space.with_cheap_charging)
    )
    assert keeping["reserve_soc"].min() > 0.8 and buying["reserve_soc"].max() <= 0.2
    assert keeping["grid_charge_below_usd_per_kwh"].max() < prices.min()
    assert prices.min() < buying["grid_charge_below_usd_per_kwh"].min()
    assert buying["grid_charge_below_usd_per_kwh"].max() < prices.max()
