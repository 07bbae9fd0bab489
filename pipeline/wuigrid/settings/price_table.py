"""The table of default prices, each with its range and source, and the settings that replace them."""

from dataclasses import dataclass
from typing import Any

from wuigrid.bundle import bundled_rows
from wuigrid.settings.base import setting


@dataclass(frozen=True)
class Price:
    """One row of the table, whose heading explains the columns."""

    key: str
    case: str
    value: float
    unit: str
    low: float
    high: float
    drawn_as: str
    year: int
    source: str

    @property
    def multiples(self) -> tuple[float, float]:
        """The low and the high end, as multiples of the value."""
        return round(self.low / self.value, 6), round(self.high / self.value, 6)


def _read_price(row: dict[str, str]) -> Price:
    return Price(
        key=row["key"],
        case=row["case"],
        value=float(row["value"]),
        unit=row["unit"],
        low=float(row["low"]),
        high=float(row["high"]),
        drawn_as=row["drawn_as"],
        year=int(row["year"]),
        source=row["source"],
    )


PRICES = [_read_price(row) for row in bundled_rows("resources/prices.csv")]
PRICE_KEYS = list(dict.fromkeys(price.key for price in PRICES))
_BY_KEY_AND_CASE = {(price.key, price.case): price for price in PRICES}


def default_price(key: str, case: str = "") -> Price:
    return _BY_KEY_AND_CASE[key, case]


def prices_drawn_as(assumption: str) -> list[Price]:
    """The prices that one assumption of the Monte Carlo draws moves together."""
    return [price for price in PRICES if price.drawn_as == assumption]


def price_setting(key: str, description: str, **limits: Any) -> Any:
    """A setting whose default and source are in the table."""
    price = default_price(key)
    default = int(price.value) if price.value.is_integer() else price.value  # to be shown as 800, not 800.0
    return setting(default, description, price.source, **limits)


def unset_price_setting(key: str, description: str, **limits: Any) -> Any:
    """A setting that is None unless stated, since which row of the table applies depends on other keys."""
    sources = dict.fromkeys(price.source for price in PRICES if price.key == key)
    return setting(None, f"{description} Unset: the default price.", "; ".join(sources), **limits)
