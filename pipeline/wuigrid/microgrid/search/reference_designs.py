"""Designs that did well at many sites. Their genes scale with the load, so any search can start from them."""

from functools import cache
from typing import Literal

import numpy as np

from wuigrid.bundle import bundled_rows
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.search.genes import GENES

Purpose = Literal["front", "target", "reliability", "off_grid"]


@cache
def reference_genes(purpose: Purpose) -> Array:
    """A row for each design, the most useful first."""
    rows = [row for row in bundled_rows("resources/reference_designs.csv") if row["purpose"] == purpose]
    genes = np.array([[float(row[name]) for name in GENES] for row in rows])
    genes.flags.writeable = False
    return genes
