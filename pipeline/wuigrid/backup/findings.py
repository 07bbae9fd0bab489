"""What a method hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Findings:
    summary: pd.DataFrame
    """One row for each system, with `system` and `origin` (sized or given) first."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def joined(parts: Iterable[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Each system's tables stacked by name. A table without rows is left out."""
    stacks: dict[str, list[pd.DataFrame]] = {}
    for tables in parts:
        for name, table in tables.items():
            if len(table):
                stacks.setdefault(name, []).append(table)
    return {name: pd.concat(stack, ignore_index=True) for name, stack in stacks.items()}
