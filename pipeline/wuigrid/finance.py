"""Discounting. Rates are real and yearly, and running costs fall at the end of each year."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def present_worth_factor(discount_rate: float, years: int, escalation: float = 0.0) -> float:
    """Present value of a yearly payment that is 1 at today's prices and grows by `escalation` a year."""
    return float((((1 + escalation) / (1 + discount_rate)) ** np.arange(1, years + 1)).sum())


def capital_recovery_factor(discount_rate: float, years: float) -> float:
    """The level yearly payment that repays 1 over `years`."""
    if discount_rate == 0:
        return 1 / years
    return float(discount_rate / (1 - (1 + discount_rate) ** -years))


def replacements(life_years: ArrayLike, years: int) -> NDArray[np.float64]:
    """How often a part is bought again; one that ends with the project is not."""
    return np.maximum(np.ceil(years / np.asarray(life_years, float) - 1e-9) - 1, 0)


def replacement_factor(life_years: ArrayLike, discount_rate: float, years: int) -> NDArray[np.float64]:
    """Present value of all replacements of a part that costs 1. They fall at fractional years."""
    count = replacements(life_years, years)
    if discount_rate == 0:
        return count
    per_life = (1 + discount_rate) ** -np.asarray(life_years, float)
    return per_life * (1 - per_life**count) / (1 - per_life)


def salvage_factor(life_years: ArrayLike, discount_rate: float, years: int) -> NDArray[np.float64]:
    """Present value of what is left of a part that costs 1 when the project ends, linear in its life."""
    remaining_share = replacements(life_years, years) + 1 - years / np.asarray(life_years, float)
    return remaining_share * (1 + discount_rate) ** -years


def purchases_factor(life_years: ArrayLike, discount_rate: float, years: int) -> NDArray[np.float64]:
    """Present value of buying and replacing a part that costs 1, less its salvage."""
    life = (life_years, discount_rate, years)
    return 1 + replacement_factor(*life) - salvage_factor(*life)
