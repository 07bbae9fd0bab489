"""Run the supply probability method and lay its results out as tables."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.backup.findings import Findings
from wuigrid.backup.site import Site
from wuigrid.backup.supply.building import Building, Design
from wuigrid.backup.supply.dispatch import TRACE_COLUMNS
from wuigrid.backup.supply.fuel_cell import CELL_KW
from wuigrid.backup.supply.search import Kind, cheapest_design
from wuigrid.outages.events import Outages
from wuigrid.year import HOURS

LABELS: dict[Kind, str] = {
    "buy": "Fuel cell and battery",
    "make": "Fuel cell, battery and electrolyser",
    "battery_only": "Battery alone",
}
_KINDS: dict[str, list[Kind]] = {"buy": ["buy"], "make": ["make"], "either": ["buy", "make"]}


def run(site: Site) -> Findings:
    settings, building = site.facility.supply_probability, Building.at(site)
    scorer = Scorer(building)
    tables: dict[str, pd.DataFrame] = {}
    if settings.size:
        kinds: list[Kind] = [*_KINDS[settings.hydrogen], "battery_only"]
        designs = {kind: cheapest_design(building, kind) for kind in kinds}
        cheaper = min(
            kinds[:-1], key=lambda kind: scorer.yearly_cost(_running(building, kind), designs[kind])
        )
        for kind in sorted(kinds, key=lambda kind: kind != cheaper):
            scorer.add(LABELS[kind], "sized", _running(building, kind), designs[kind])
        if designs[cheaper].cells == 1:
            scorer.warnings.append("A fuel cell does not pay here, so it was sized at its least, one cell.")
        tables["cost_by_tsp"] = _cost_by_tsp(scorer, building, [cheaper, "battery_only"])
        tables["sized_for_long_outage"] = _sized_for_long_outage(scorer, building, [cheaper, "battery_only"])
    for given in settings.given:
        design = Design(given.cells, given.batteries, given.inverter_kw, given.electrolyser_kw, given.tank_kg)
        scorer.add(given.name, "given", building, design, given.hydrogen_kg_per_year)
    tables |= {
        name: pd.DataFrame(rows)
        for name, rows in (("costs", scorer.costs), ("priorities", scorer.priorities))
    }
    tables["long_outage"] = pd.concat(scorer.traces)
    return Findings(
        pd.DataFrame(scorer.summary), {name: t for name, t in tables.items() if len(t)}, scorer.warnings
    )


class Scorer:
    """Scores systems on the tests, on sampled outages and in the long outage, and keeps the rows."""

    def __init__(self, building: Building) -> None:
        self._settings = settings = building.site.facility.supply_probability
        self._sampled = building.site.draw(settings.sampled_outages, fresh=True)
        self.money = settings.currency.lower()
        self.summary: list[dict[str, Any]] = []
        self.costs: list[dict[str, Any]] = []
        self.priorities: list[dict[str, Any]] = []
        self.traces: list[pd.DataFrame] = []
        self.warnings: list[str] = []

    def yearly_cost(self, building: Building, design: Design) -> float:
        hydrogen_kg = building.yearly_hydrogen_kg(building.serve(design, self._sampled))
        return sum(building.equipment_costs(design).values()) + building.hydrogen_cost(*hydrogen_kg)

    def add(
        self, name: str, origin: str, building: Building, design: Design, bought_kg: float | None = None
    ) -> None:
        service = building.serve(design, self._sampled)
        used_kg, refilled_kg = building.yearly_hydrogen_kg(service)
        bought_kg = used_kg if bought_kg is None else bought_kg
        costs = {
            building.site.technologies[part].label: cost
            for part, cost in building.equipment_costs(design).items()
        }
        costs["Hydrogen"] = building.hydrogen_cost(bought_kg, refilled_kg)
        cost_column = f"yearly_cost_{self.money}"
        self.costs += [
            {"system": name, "component": part, cost_column: cost} for part, cost in costs.items() if cost
        ]

        starts_h = np.concatenate([np.arange(HOURS, dtype=float), building.hardest_starts_h()])
        worst_lpsp = building.serve(design, building.tests(starts_h)).lpsp.max(axis=0)
        carried = (self._sampled.duration_h[:, None] <= building.carried_h) & (service.lpsp == 0)
        for at, priority in enumerate(self._settings.priorities):
            targets = {
                "survival_h": building.survival_h[at],
                "target_tsp": priority.tsp,
                "target_lpsp": priority.lpsp,
            }
            reached = {"tsp": carried[:, at].mean(), "worst_lpsp": worst_lpsp[at]}
            self.priorities.append({"system": name, "priority": priority.name} | targets | reached)
            sampling_error = 3 * np.sqrt(priority.tsp * (1 - priority.tsp) / len(carried))
            if reached["tsp"] < priority.tsp - sampling_error * (building.site.outages.fixed is None):
                self.warnings.append(
                    f"{name} carries the load {priority.name} through {reached['tsp']:.1%} of outages, "
                    f"short of its TSP of {priority.tsp * 100:g}%."
                )
        allowed = np.array([priority.lpsp for priority in self._settings.priorities])
        self.summary.append(
            {"system": name, "origin": origin, cost_column: sum(costs.values())}
            | sizes_of(building, design)
            | {"hydrogen_bought_kg_per_year": bought_kg, "first_priority_tsp": carried[:, 0].mean()}
            | {"meets_targets": bool((worst_lpsp <= allowed + 1e-9).all())}
            | self._long_outage(name, building, design)
        )

    def _long_outage(self, name: str, building: Building, design: Design) -> dict[str, float]:
        """From the moment of highest demand, as in the paper."""
        hours = self._settings.long_outage_h
        trace = np.zeros((int(np.ceil(hours / building.step_h - 1e-6)), len(TRACE_COLUMNS)))
        service = building.serve(design, Outages(building.hardest_starts_h()[:1], np.array([hours])), trace)
        steps = pd.DataFrame({"system": name, "begin_h": np.arange(len(trace)) * building.step_h})
        self.traces.append(steps.join(pd.DataFrame(trace, columns=TRACE_COLUMNS)))
        return {
            "long_outage_lpsp": float(
                np.round(service.unserved_kwh.sum() / (service.asked_kwh.sum() or 1), 9)
            ),
            "long_outage_hydrogen_kg": service.bought_kg[0] + service.drawn_kg[0],
            f"long_outage_hydrogen_{self.money}": building.hydrogen_cost(
                service.bought_kg[0], service.drawn_kg[0]
            ),
        }


def sizes_of(building: Building, design: Design) -> dict[str, float]:
    return {"fuel_cell_kw": design.cells * CELL_KW, "battery_kwh": building.battery_kwh(design)} | vars(
        design
    )


def _running(building: Building, kind: Kind) -> Building:
    return replace(building, can_buy=kind != "make")


def _sized_row(scorer: Scorer, building: Building, kind: Kind) -> dict[str, Any]:
    design = cheapest_design(building, kind)
    cost = {f"yearly_cost_{scorer.money}": scorer.yearly_cost(_running(building, kind), design)}
    return {"system": LABELS[kind], "survival_h": building.survival_h[0]} | cost | sizes_of(building, design)


def _cost_by_tsp(scorer: Scorer, building: Building, kinds: list[Kind]) -> pd.DataFrame:
    """Figure 9: every priority has the same TSP."""
    rows = []
    for tsp in sorted(set(building.site.facility.supply_probability.compare_tsp)):
        alike = replace(building, survival_h=np.full(len(building.survival_h), building.site.duration_h(tsp)))
        rows += [{"tsp": tsp} | _sized_row(scorer, alike, kind) for kind in kinds]
    return pd.DataFrame(rows)


def _sized_for_long_outage(scorer: Scorer, building: Building, kinds: list[Kind]) -> pd.DataFrame:
    """Section 3.4: the first priority lasts the long outage, and the others their own survival times."""
    hours = building.site.facility.supply_probability.long_outage_h
    longer = replace(building, survival_h=np.array([hours, *np.minimum(building.survival_h[1:], hours)]))
    return pd.DataFrame([_sized_row(scorer, longer, kind) for kind in kinds])
