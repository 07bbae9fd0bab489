"""The most and the least that a key takes.

Each limit is an assumption. It lies far above real use, and far below where arithmetic overflows.
"""

from typing import Annotated

from pydantic import AfterValidator

MOST_KW = 1e6
MOST_KWH = 1e8
MOST_KWH_PER_YEAR = 1e10
MOST_STORED = 1e8  # litres, gallons or kg
MOST_M2 = 1e7
MOST_HOURS = 100_000
MOST_MULTIPLE = 100

MOST_BUDGET_USD = 1e13
MOST_USD = 1e9  # for one purchase
MOST_USD_PER_UNIT = 1e6  # for a kW, a kWh of storage, a home or a metre
MOST_USD_PER_KWH_OR_LITRE = 1000
MOST_CO2_KG_PER_UNIT = 1e6

MOST_LETTERS_IN_A_NAME = 200  # of a place
MOST_LETTERS = 1000  # in a title, a credit or a system's name

WITHOUT_END = 1e12
LEAST_ABOVE_ZERO = 1e-12


def zero_if_vanishing(value: float) -> float:
    """A smaller number is a script's rounding error, and dividing by it overflows."""
    return 0.0 if abs(value) < LEAST_ABOVE_ZERO else value


def at_most_without_end(value: float) -> float:
    return min(value, WITHOUT_END)


ListedNumber = Annotated[float, AfterValidator(zero_if_vanishing)]  # a section sees only single numbers
# For a cap or a life, where people write a huge figure to say "no limit" or "never". That is not refused.
Ceiling = Annotated[float, AfterValidator(at_most_without_end)]
