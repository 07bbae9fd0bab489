"""A design: the sizes of the equipment and the settings of its dispatch."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:  # the pricing step does without pandas, which is slow to import
    import pandas as pd

NEVER_USD = 1000.0  # no price reaches this
NEVER_RESTS_KW = -1e6  # as `dispatch_load_kw`: the generator starts as the grid fails, and runs throughout


@dataclass(frozen=True)
class Design:
    """The sizes of a plant, and the settings of its dispatch.

    The default dispatch stores surplus, covers deficits from the battery, and runs the generator last.
    """

    pv_kw: float = 0.0
    turbines: float = 0
    battery_kwh: float = 0.0
    battery_kw: float = 0.0
    generator_kw: float = 0.0
    tank_litres: float = 0.0
    # On the grid: the generator's load factor at low or high mismatch, with a full or empty battery
    rule_low_full: float = -1.0
    rule_low_empty: float = -1.0
    rule_high_full: float = -1.0
    rule_high_empty: float = -1.0
    # On the grid: prices and states of charge at which the battery changes state
    discharge_above_usd_per_kwh: float = -NEVER_USD
    grid_charge_below_usd_per_kwh: float = -NEVER_USD
    export_first_above_usd_per_kwh: float = NEVER_USD
    sell_battery_above_usd_per_kwh: float = NEVER_USD
    reserve_soc: float = 0.0
    grid_charge_soc: float = 0.0
    export_floor_soc: float = 1.0
    # Islanded
    dispatch_load_kw: float = 1e6
    critical_load_kw: float = 0.0
    generator_charge_soc: float = 0.0


DESIGN = np.dtype([(field.name, "f8") for field in fields(Design)])
RULES = ("rule_low_full", "rule_low_empty", "rule_high_full", "rule_high_empty")
SIZES = ("pv_kw", "turbines", "battery_kwh", "battery_kw", "generator_kw", "tank_litres")
Designs = NDArray[Any]  # records of DESIGN


def as_records(*designs: Design) -> Designs:
    return np.array([tuple(vars(design).values()) for design in designs], DESIGN)


def beyond(designs: Designs, owned: Design | None) -> Designs:
    """The sizes that have to be bought, beyond those that are owned."""
    if owned is None:
        return designs
    bought = designs.copy()
    for name in SIZES:
        bought[name] = (designs[name] - getattr(owned, name)).round(9).clip(min=0)
    return bought


def figures_of(table: "pd.DataFrame", columns: Sequence[str]) -> NDArray[np.float64]:
    """`table[columns].to_numpy(float)`, in a tenth of the time that pandas takes to select them."""
    names = table.columns.tolist()
    return table.to_numpy()[:, [names.index(column) for column in columns]].astype(float, order="C")


def columns_of(table: "pd.DataFrame") -> dict[str, NDArray[Any]]:
    """Every column as an array. Decimal ones are taken at once, since pandas is slow to hand out each."""
    names = table.columns.tolist()
    decimal = [place for place, kind in enumerate(table.dtypes.tolist()) if kind == np.float64]
    figures = dict(zip(decimal, table.take(decimal, axis=1).to_numpy().T, strict=True))
    return {
        name: figures[place] if place in figures else table[name].to_numpy()
        for place, name in enumerate(names)
    }


def records_of(table: "pd.DataFrame") -> Designs:
    """The designs in the rows of front.csv or picks.csv."""
    return figures_of(table, DESIGN.names or ()).view(DESIGN)[:, 0]
