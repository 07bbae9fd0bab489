"""Tell a record's shutoffs from its other outages."""

import pandas as pd

SHUTOFF, OTHER = KINDS = ("shutoff", "other")
LONG_MEDIAN_H = 8.0  # an assumption, between fast trips' 2.5 h and shutoffs' 37
STRAY_SHARE, ENOUGH_ROWS = 0.01, 5  # assumptions, for doubts about the kinds in a file
_SHUTOFF_WORDS = r"(?i)psps|shut.?off"
_SWITCHED_OFF = r"(?i)de-?energi[sz]"
_FAST_TRIP_WORDS = r"(?i)fast.?trip|epss|fts|hlt"
_OTHER_WORDS = r"(?i)other|fault|trip|epss|fts|unplanned"


def kinds_of(
    table: pd.DataFrame, duration_h: pd.Series, of_shutoffs: bool, label: str, warnings: list[str]
) -> pd.Series:
    """Each row's kind, by the words in a column, or else one kind for the whole file.

    `of_shutoffs` says that the file has the headings of a published record of shutoffs.
    """
    words = table.reindex(columns=["kind", "cause"], fill_value="")
    is_shutoff = (words["kind"] + " " + words["cause"]).str.contains(_SHUTOFF_WORDS)
    is_shutoff |= words["kind"].str.contains(_SWITCHED_OFF)  # as a cause, it may be for a fire or a repair
    is_other = words["kind"].str.contains(_OTHER_WORDS)
    if is_shutoff.any() or is_other.any():
        warnings += _doubts(words, duration_h, is_shutoff, is_other, label)
    else:
        is_shutoff[:] = of_shutoffs or duration_h.median() >= LONG_MEDIAN_H
    return is_shutoff.map({True: SHUTOFF, False: OTHER})


def holds_only_fast_trips(table: pd.DataFrame) -> bool:
    """Whether a log is one of fast trips, and so says nothing of ordinary faults and storms."""
    if "kind" not in table:
        return False
    if "epss" in table.attrs.get("headers", {}).get("kind", "").lower():
        return True
    kinds = table["kind"][~table["kind"].str.contains(_SHUTOFF_WORDS)]
    return bool(kinds.str.contains(_FAST_TRIP_WORDS).mean() > 0.5)


def _doubts(
    words: pd.DataFrame, duration_h: pd.Series, is_shutoff: pd.Series, is_other: pd.Series, label: str
) -> list[str]:
    unnamed = ~is_shutoff & ~is_other
    by_wording = duration_h[unnamed].groupby(words["kind"] + words["cause"] == "").agg(["median", "size"])
    if ((by_wording["median"] >= LONG_MEDIAN_H) & (by_wording["size"] >= ENOUGH_ROWS)).any():
        return [
            f"In {label}, outages not called PSPS or shutoff are taken as faults, without notice, "
            "though many last as long as shutoffs. Mark each as PSPS or fault, in a column called type."
        ]
    if 0 < is_shutoff.mean() < STRAY_SHARE and unnamed.any():
        return [
            f"{label} names only {is_shutoff.sum():,} of its {len(is_shutoff):,} rows as shutoffs, such as "
            f"row {is_shutoff.idxmax()}, and so is taken to show that there were no others. If it is no "
            "record of shutoffs, remove those rows."
        ]
    return []
