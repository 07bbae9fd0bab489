"""What limits a small system: snow on its panels, a furnace's fan, and a day's fuel."""

from dataclasses import replace

import numpy as np
import pytest
from wuigrid import Design
from wuigrid.microgrid.kernel.lanes import SHUTOFF
from wuigrid.microgrid.model.design import as_records
from wuigrid.options.sizing.darkness import darkness_of, spells_of
from wuigrid.options.sizing.essentials import Essentials
from wuigrid.options.sizing.standby import standby_batteries
from wuigrid.options.spells import SPELL_LENGTHS_H

from tests.microgrid.sites import LOSSLESS, hamlet

FLAT_ISLAND = {"swing_kw": 0, "motor_start_kva": 0}


def home_at(air_c, **sections):
    site = hamlet(np.ones(8760), np.ones(8760), island=FLAT_ISLAND, **sections)
    return replace(site, air_c=np.full(8760, float(air_c)))


def one_outage(hours, sudden=0):
    return np.array([(240, hours, 1.0, sudden)], SHUTOFF)


def dark_hours(site, designs, outages):
    darkness = darkness_of(site, designs, outages)
    return (darkness.per_year * darkness.unserved_share * darkness.outage_h).sum(axis=0).item()


@pytest.mark.parametrize(("air_c", "sudden", "dark_h"), [(0, 1, 35), (0, 0, 0), (15, 1, 0)])
def test_a_snowstorm_covers_the_panels(air_c, sudden, dark_h):
    """Without them, one module carries 1 kW for 13 of the 48 hours."""
    home = home_at(air_c, battery=LOSSLESS | {"availability": 1}, pv={"availability": 1})
    system = standby_batteries([(13.5, 11.5)], pv_kw=3)
    assert dark_hours(home, system, one_outage(48, sudden)) == pytest.approx(dark_h)


def test_breakdowns_count_by_their_chances():
    generator = {"availability": 0.9, "failure_to_start": 0, "mean_hours_to_failure": 100}
    design = as_records(Design(generator_kw=10, tank_litres=1000))
    expected_h = 0.1 * 20 + 0.9 * (1 - np.exp(-20 / 100)) * 10
    assert dark_hours(home_at(15, generator=generator), design, one_outage(20)) == pytest.approx(expected_h)


def test_a_furnaces_fan_runs_in_the_cold_and_a_home_without_one_stays_cold():
    cold, mild = home_at(5), home_at(20)
    with_fan = Essentials.of(cold, own_need="")
    assert with_fan.load_kw.sum() / 365 == pytest.approx(1.9 + 0.9 + 1.25 + 3)
    assert Essentials.of(mild, own_need="").load_kw.sum() / 365 == pytest.approx(1.9 + 0.9 + 1.25)
    without_fan = (
        Essentials.of(cold, "", plugged_in_only=True),
        Essentials.of(replace(cold, heats_with_fuel=False), ""),
    )
    covers = [essentials.cover(one_outage(10)).essentials for essentials in (with_fan, *without_fan)]
    assert covers == pytest.approx([1, 0.7, 0.7])


def test_spells_keep_their_hours():
    rng = np.random.default_rng(1)
    length_h, per_year = rng.exponential(20, 200), rng.random(200)
    assert np.dot(spells_of(length_h, per_year), SPELL_LENGTHS_H) == pytest.approx(length_h @ per_year)
