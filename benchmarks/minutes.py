"""An island minute by minute, written plainly and apart from the kernel, to check the kernel's hourly rules.

It knows no headroom and has no foresight. Appliances switch on, motors start and clouds pass; whenever the
sources cannot meet that, the island trips and stays dark for an hour. Every figure here is an assumption.
"""

import random
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.fuel import fuel_curves
from wuigrid.microgrid.model.simulate import hourly_year
from wuigrid.microgrid.model.site import Site


class Appliance(NamedTuple):
    kw: float
    minutes: int  # of a usual run
    start_kva: float
    energy_share: float  # of all that is switched


APPLIANCES = (
    Appliance(3.2, 12, 19, 0.45),  # compressor
    Appliance(4.5, 12, 0, 0.13),  # water heater
    Appliance(5.0, 15, 6, 0.10),  # dryer
    Appliance(2.5, 8, 0, 0.10),  # range
    Appliance(1.4, 3, 0, 0.08),  # kettle or microwave
    Appliance(1.5, 3, 12, 0.06),  # well pump
    Appliance(0.15, 20, 1.5, 0.08),  # refrigerator
)
RUNS = [one.energy_share / (one.kw * one.minutes) for one in APPLIANCES]
STEADY_SHARE, MOST_STEADY_KW_PER_HOME = 0.6, 0.4  # lights and electronics
DARK_MINUTES, LEAST_RUN_MINUTES = 60, 30


def homes_hour(mean_kw: float, n_homes: int, rng: random.Random) -> tuple[list[float], list[float]]:
    """Each minute's load, with the hour's energy, and what a motor's start adds to it for an instant."""
    steady_kw = min(STEADY_SHARE * mean_kw, MOST_STEADY_KW_PER_HOME * n_homes)
    load_kw, inrush_kva = [steady_kw] * 60, [0.0] * 60
    left, busy = (mean_kw - steady_kw) * 60, {}
    for _ in range(200 * n_homes):
        (one,), start = rng.choices(APPLIANCES, RUNS), rng.randrange(60)
        length = min(round(one.minutes * rng.uniform(0.5, 1.5)), int(left / one.kw))
        minutes = {(start + k) % 60 for k in range(length)}
        if not minutes:
            break
        if not minutes & (in_use := busy.setdefault((rng.randrange(n_homes), one), set())):
            in_use |= minutes
            for minute in minutes:
                load_kw[minute] += one.kw
            inrush_kva[start] = max(inrush_kva[start], one.start_kva - one.kw)
            left -= length * one.kw
    return [kw + left / 60 for kw in load_kw], inrush_kva


def sky_hour(rng: random.Random) -> list[float]:
    """Each minute's share of the hour's sun and wind. In one hour of four, clouds pass every few minutes."""
    if rng.random() > 0.25:
        return [1.0] * 60
    shares = [share for _ in range(12) for share in [rng.choice((0.3, 1.0, 1.0))] * 5]
    return [share * 60 / sum(shares) for share in shares]


@dataclass
class Plant:
    """One design in one outage."""

    site: Site
    design: Design
    soc: float

    def __post_init__(self) -> None:
        self.battery, self.generator = self.site.settings.battery, self.site.settings.generator
        thin_air = self.generator.derate_per_km * max(self.site.elevation_m - 300, 0) / 1000
        self.generator_kw = self.design.generator_kw * (1 - thin_air)
        self.curve = fuel_curves(self.generator, np.array([float(self.design.generator_kw)]))[:, 0].tolist()
        self.cells_kwh = self.design.battery_kwh * self.battery.mean_health
        self.min_soc = self.site.min_soc_of(as_records(self.design)).item()
        self.litres, self.run_for, self.dark_for, self.recent_kw = self.design.tank_litres, 0, 0, 0.0

    def _charge_kwh(self, above_soc: float) -> float:
        return (self.soc - above_soc) * self.cells_kwh

    def _use_battery(self, kw: float) -> None:
        if self.cells_kwh:
            kw = max(kw, -self.design.battery_kw)
            cells_kw = (
                kw / self.battery.discharge_efficiency if kw > 0 else kw * self.battery.charge_efficiency
            )
            self.soc = min(self.soc - cells_kw / 60 / self.cells_kwh, 1)

    def charge_for_an_hour(self, spare_kw: float) -> None:
        for _ in range(60):
            self._use_battery(-spare_kw)

    def _is_low(self) -> bool:
        return self._charge_kwh(self.min_soc) <= 0.25 * min(self.design.battery_kw, self.site.peak_kw)

    def _wants_generator(self) -> bool:
        """From the past alone: a low battery, or a load near its limit or over the design's threshold."""
        return self._is_low() or self.recent_kw > min(
            self.design.dispatch_load_kw, 0.5 * self.design.battery_kw
        )

    def _output_kw(self, net_kw: float) -> float:
        design = self.design
        charges = self.recent_kw < design.critical_load_kw and self.soc < design.generator_charge_soc
        wanted_kw = net_kw + design.battery_kw * (charges or self._is_low())
        return min(max(wanted_kw, self.generator.min_load * self.generator_kw), self.generator_kw)

    def minute(self, load_kw: float, inrush_kva: float, renewable_kw: float) -> bool:
        """Whether the lights stay on."""
        if self._wants_generator():
            self.run_for = max(self.run_for, 1 if self.run_for else LEAST_RUN_MINUTES) + 1
        self.run_for = max(self.run_for - 1, 0)
        generator_kw = self.generator_kw if self.run_for and self.litres > 0 else 0.0
        left_kw = 60 * self._charge_kwh(self.min_soc) * self.battery.discharge_efficiency
        battery_kw = self.design.battery_kw if left_kw > 0.01 * self.design.battery_kw else 0.0
        net_kw = load_kw - renewable_kw
        self.recent_kw += (net_kw - self.recent_kw) / 15

        surge_kva = generator_kw * self.generator.surge_ratio + battery_kw * self.battery.surge_ratio
        overloaded = (
            net_kw > generator_kw + min(battery_kw, left_kw) or max(net_kw, 0) + inrush_kva > surge_kva
        )
        if not self.dark_for and (overloaded or not surge_kva):
            self.dark_for = DARK_MINUTES
        if self.dark_for:
            self.dark_for -= 1
            self._use_battery(-renewable_kw)
            return False
        output_kw = self._output_kw(net_kw) if generator_kw else 0.0
        if generator_kw:
            factor = output_kw / self.design.generator_kw
            self.litres -= sum(c * factor**power for power, c in enumerate(self.curve)) / 60
        self._use_battery(net_kw - output_kw)
        return True


def served_shares(site: Site, designs: list[Design], outages: np.ndarray, seed: int = 0) -> np.ndarray:
    """The share of the outages' demand that each design serves. All meet the same homes and the same sky.

    Each starts with the charge that its hourly year has then, topped up on any notice. There is no smoke
    or refuelling.
    """
    rng, served_kwh, demand_kwh = random.Random(seed), np.zeros(len(designs)), 0.0
    years = [hourly_year(site, as_records(design), np.zeros(8760, bool)) for design in designs]
    socs = [year.soc.to_numpy() for year in years]
    renewables_kw = [(year.pv_kw + year.wind_kw.clip(lower=0)).tolist() for year in years]
    for start, hours, weight, sudden in outages[["start", "hours", "weight", "sudden"]].tolist():
        notice_h = 0 if sudden else site.notice_h
        first = start - notice_h
        plants = [
            Plant(site, design, float(soc[first - 1])) for design, soc in zip(designs, socs, strict=True)
        ]
        for plant, hour in product(plants, range(first, start)):
            plant.charge_for_an_hour(site.import_limit_kw - float(site.load_kw[hour]))
        for hour in (t % 8760 for t in range(start, start + hours)):
            mean_kw = float(site.load_kw[hour])
            minutes = list(zip(*homes_hour(mean_kw, site.n_homes, rng), sky_hour(rng), strict=True))
            demand_kwh += weight * mean_kw
            for k, plant in enumerate(plants):
                made_kw = renewables_kw[k][hour]
                lit_kw = sum(kw for kw, inrush, sky in minutes if plant.minute(kw, inrush, sky * made_kw))
                served_kwh[k] += weight * lit_kw / 60
    return served_kwh / demand_kwh
