"""How vacant and seasonal homes lower the use of a place's mean home."""

# Assumption: what a home that nobody lives in uses, over one that is lived in. It is about a fridge's worth.
EMPTY_USE_RATIO = 0.1
# Fitted to the bills of half of PG&E's fire country by `benchmarks.billed_homes`.
VACANCY_EXPONENT = 3.8


def vacancy_factor(vacant_share: float, exponent: float = VACANCY_EXPONENT) -> float:
    """The mean home's use where this share is vacant or seasonal, over that of the stock homes.

    Bills hardly fall until about half of the homes are vacant, and then fall fast, so the curve is a power.
    """
    return 1 - (1 - EMPTY_USE_RATIO) * vacant_share**exponent
