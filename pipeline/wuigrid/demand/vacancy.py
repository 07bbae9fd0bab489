"""How vacant and seasonal homes lower the use of a place's mean home."""

# The median of 207 ZIP codes in PG&E's fire country (American Community Survey). The stock homes are fitted
# to the bills of half of these, so they already stand for a place with this share.
USUAL_VACANT_SHARE = 0.12
# A vacant or seasonal home's use over that of one that is lived in, fitted by `benchmarks.billed_homes`.
VACANT_USE_RATIO = 0.4


def vacancy_factor(vacant_share: float, use_ratio: float = VACANT_USE_RATIO) -> float:
    """The mean home's use with this share vacant, over its use with the usual share."""
    return (1 - vacant_share * (1 - use_ratio)) / (1 - USUAL_VACANT_SHARE * (1 - use_ratio))
