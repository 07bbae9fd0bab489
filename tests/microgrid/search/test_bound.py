import numpy as np
import pytest
from wuigrid.microgrid.model.design import Design
from wuigrid.microgrid.search.bound import lower_bound
from wuigrid.microgrid.search.optimise import simulate_design

from tests.microgrid.sites import LOSSLESS, design_files, hamlet


def test_the_bound_is_the_optimum_of_a_case_worked_out_and_the_simulator_reaches_it():
    # 10 kW around the clock, and full sun from 12 to 24 h. Own supply is cheaper than the grid's dollar a
    # kWh, so the best is 20 kW of PV and 120 kWh at 10 kW, which starts the year full and ends it full.
    site = hamlet(
        np.full(8760, 10.0),
        (np.arange(8760) % 24 >= 12).astype(float),
        outages={"model": "none"},
        tariff={
            "periods": [{"usd_per_kwh": 1}],
            "export_periods": [{"usd_per_kwh": 0}],
            "fixed_usd_per_day": 1,
        },
        finance={"years": 10, "discount_rate": 0, "electricity_escalation": 0},
        pv={"usd_per_kw": 1000, "om_usd_per_kw_year": 0, "degradation_per_year": 0, "life_years": 10},
        wind={"max_turbines": 0},
        battery={**LOSSLESS, "usd_per_kwh": 200, "usd_per_kw": 300, "om_share_per_year": 0, "life_years": 10},
    )
    npc_usd = 20 * 1000 + 120 * 200 + 10 * 300 + 85_000 * 1.2 - 0.3 * 27_000 + 10 * 365 * 10
    bound = lower_bound(site)
    assert bound.npc_usd == pytest.approx(npc_usd)
    assert list(bound.sizes.values()) == pytest.approx([20, 0, 120, 10, 0], abs=1e-4)
    assert simulate_design(site, Design(20, 0, 120, 10)).npc_usd == pytest.approx(npc_usd)


@pytest.mark.slow
def test_the_cheapest_design_lies_just_above_the_bound():
    site = hamlet(search={"bound": True}, finance={"incentive_share": 0.3}, outages={"notice_h": 12})
    files = design_files(site)
    bound = files["design.json"]["bound"]
    assert files["front.csv"].npc_usd.min() >= bound["npc_usd"]
    assert 0 < bound["gap_share"] < 0.05
