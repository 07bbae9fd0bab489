"""How one fuel cell system does on the tests, on sampled outages and in the long outage."""

from typing import Any

import numpy as np
import pandas as pd

from wuigrid.backup.findings import Findings
from wuigrid.backup.supply.building import Building, Design, Service
from wuigrid.backup.supply.dispatch import TRACE_COLUMNS
from wuigrid.backup.supply.fuel_cell import CELL_KW
from wuigrid.outages.events import Outages
from wuigrid.year import HOURS


def score(
    name: str,
    origin: str,
    building: Building,
    design: Design,
    sampled: Outages,
    bought_kg: float | None = None,
) -> Findings:
    """One row of the summary, with its tables. `bought_kg` is a known yearly purchase of hydrogen."""
    service = building.serve(design, sampled)
    used_kg, refilled_kg = building.yearly_hydrogen_kg(service)
    bought_kg = used_kg if bought_kg is None else bought_kg
    parts = building.site.technologies
    costs = {parts[part].label: cost for part, cost in building.equipment_costs(design).items()}
    costs["Hydrogen"] = building.hydrogen_cost(bought_kg, refilled_kg)
    priorities = _priorities(building, design, sampled, service)
    long_outage, steps = _long_outage(building, design)
    row = {
        "system": name,
        "origin": origin,
        building.cost_column: sum(costs.values()),
        **sizes_of(building, design),
        "hydrogen_bought_kg_per_year": bought_kg,
        "first_priority_tsp": priorities["tsp"][0],
        "meets_targets": bool((priorities["worst_lpsp"] <= priorities["target_lpsp"] + 1e-9).all()),
        **long_outage,
    }
    paid = [(part, cost) for part, cost in costs.items() if cost]
    tables = {
        "costs": pd.DataFrame(paid, columns=["component", building.cost_column]),
        "priorities": priorities,
        "long_outage": steps,
    }
    for table in tables.values():
        table.insert(0, "system", name)
    return Findings(pd.DataFrame([row]), tables, _missed_targets(building, priorities, len(sampled)))


def sizes_of(building: Building, design: Design) -> dict[str, Any]:
    return {
        "fuel_cell_kw": design.cells * CELL_KW,
        "battery_kwh": building.battery_kwh(design),
        **vars(design),
    }


def _priorities(building: Building, design: Design, sampled: Outages, service: Service) -> pd.DataFrame:
    priorities = building.site.facility.supply_probability.priorities
    starts_h = np.concatenate([np.arange(HOURS, dtype=float), building.hardest_starts_h()])
    carried = (sampled.duration_h[:, None] <= building.carried_h) & (service.lpsp == 0)
    return pd.DataFrame(
        {
            "priority": [priority.name for priority in priorities],
            "survival_h": building.survival_h,
            "target_tsp": [priority.tsp for priority in priorities],
            "target_lpsp": [priority.lpsp for priority in priorities],
            "tsp": carried.mean(axis=0),
            "worst_lpsp": building.serve(design, building.tests(starts_h)).lpsp.max(axis=0),
        }
    )


def _missed_targets(building: Building, priorities: pd.DataFrame, n_outages: int) -> list[str]:
    least = target = priorities["target_tsp"]
    if building.site.outages.fixed is None:
        least = target - 3 * np.sqrt(target * (1 - target) / n_outages)  # sampling error
    return [
        f"{row['system']} carries the load {row['priority']} through {row['tsp']:.1%} of outages, "
        f"short of its TSP of {row['target_tsp'] * 100:g}%."
        for row in priorities[priorities["tsp"] < least].to_dict("records")
    ]


def _long_outage(building: Building, design: Design) -> tuple[dict[str, float], pd.DataFrame]:
    """Its totals and its steps, from the moment of highest demand, as in the paper."""
    settings = building.site.facility.supply_probability
    hours = settings.long_outage_h
    trace = np.zeros((int(np.ceil(hours / building.step_h - 1e-6)), len(TRACE_COLUMNS)))
    service = building.serve(design, Outages(building.hardest_starts_h()[:1], np.array([hours])), trace)
    steps = pd.DataFrame(trace, columns=TRACE_COLUMNS)
    steps.insert(0, "begin_h", np.arange(len(trace)) * building.step_h)
    bought_kg, drawn_kg = service.bought_kg[0], service.drawn_kg[0]
    totals = {
        "long_outage_lpsp": round(float(service.unserved_kwh.sum() / (service.asked_kwh.sum() or 1)), 9),
        "long_outage_hydrogen_kg": bought_kg + drawn_kg,
        f"long_outage_hydrogen_{settings.currency.lower()}": building.hydrogen_cost(bought_kg, drawn_kg),
    }
    return totals, steps
