"""Equipment that is bought in whole units: battery modules and generator sets.

These take numbers or arrays. Pricing calls them as they are, and the simulator compiles them.
"""

from typing import Any

import numpy as np

# The fields of `BatteryPrices` in their order. With no modules on offer, setting them up costs infinity.
BatteryTerms = tuple[float, float, float, float, float, float, float]


def modules_and_price_usd(kwh: Any, kw: Any, terms: BatteryTerms) -> tuple[Any, Any]:
    """The cheaper way to get this much storage and power. With no modules, it is a commercial system."""
    usd_per_kwh, usd_per_kw, fixed_usd, module_usd, module_setup_usd, module_kwh, module_kw = terms
    commercial_usd = fixed_usd * (kwh > 0) + kwh * usd_per_kwh + kw * usd_per_kw
    count = np.ceil(np.maximum(kwh / module_kwh, kw / module_kw) - 1e-9)
    modules_usd = module_setup_usd + count * module_usd
    return count * (modules_usd <= commercial_usd), np.minimum(modules_usd, commercial_usd)


def sets_in(rated_kw: Any, largest_kw: float) -> Any:
    """The fewest equal sets that make up a rating. `largest_kw` may be infinite."""
    return np.maximum(np.ceil(rated_kw / largest_kw - 1e-9), np.sign(rated_kw))
