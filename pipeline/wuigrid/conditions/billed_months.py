"""Make a usual year of each ZIP code's bills, from the months that can be believed."""

import calendar

import numpy as np
import pandas as pd

BILLED_COLUMNS = [f"billed_kwh_{month:02}" for month in range(1, 13)]
# Assumptions, all. Homes differ by half their mean, so that 50 accounts give it within 7%.
MIN_ACCOUNTS = 50
MAX_CHANGE_OF_ACCOUNTS = 1.25  # from the month before; more means part-months, as after a fire
TIMES_USUAL_MONTH = (1 / 6, 4)  # a hot valley's July is 3 times its median month
MAX_FILLED_MONTHS = 2  # one month's leap in accounts spoils the next month too


def faults_of(months: pd.DataFrame) -> pd.Series:
    """Why each month cannot be believed; blank if it can."""
    by_code = months.groupby(["zip_code", "pooled"])
    change = (months["accounts"] / by_code["accounts"].shift()).fillna(1)
    times_usual = months["kwh"] / by_code["kwh"].transform("median")
    faults = {
        f"under {MIN_ACCOUNTS} accounts": months["accounts"] < MIN_ACCOUNTS,
        "a net use of zero or less": months["kwh"] <= 0,
        "a leap in the number of accounts": ~change.between(
            1 / MAX_CHANGE_OF_ACCOUNTS, MAX_CHANGE_OF_ACCOUNTS
        ),
        "a use far from that of the other months": ~times_usual.between(*TIMES_USUAL_MONTH),
    }
    return pd.Series(np.select(list(faults.values()), list(faults), ""), months.index)


def faults_in_words(months: pd.DataFrame) -> str:
    """What is wrong with one ZIP code's months, as in `a net use of zero or less in May, Jun`."""
    faults = faults_of(months)
    by_fault = {fault: set(own) for fault, own in months["month"].groupby(faults) if fault}
    if missing := set(range(1, 13)).difference(months["month"]):
        by_fault["no bill"] = missing
    return "; ".join(
        f"{fault} in {', '.join(calendar.month_abbr[month] for month in sorted(own))}"
        for fault, own in by_fault.items()
    )


def usual_years(months: pd.DataFrame) -> pd.DataFrame:
    """A usual year for each ZIP code that has one: an account's kWh, `years`, `pooled` and `n_filled`.

    Years count by their accounts. Pooled months are used only where the others leave a gap. A month or two
    that no year gives are interpolated between those on either side.
    """
    months = months[faults_of(months) == ""]
    n_own_months = months["month"].mask(months["pooled"]).groupby(months["zip_code"]).transform("nunique")
    months = months[~months["pooled"] | (n_own_months < 12)]
    sums = months.assign(kwh=months["kwh"] * months["accounts"]).groupby(["zip_code", "month"]).sum()
    kwh = (sums["kwh"] / sums["accounts"]).unstack().reindex(columns=range(1, 13))
    n_filled = kwh.isna().sum(axis=1).rename("n_filled")
    kwh = kwh[n_filled <= MAX_FILLED_MONTHS]
    for code in kwh.index[kwh.isna().any(axis=1)]:
        known = kwh.loc[code].dropna()
        kwh.loc[code] = np.interp(range(1, 13), known.index, known, period=12)
    about = months.groupby("zip_code").agg(years=("year", frozenset), pooled=("pooled", "any"))
    return kwh.set_axis(BILLED_COLUMNS, axis=1).join(about).join(n_filled)


def codes_with_a_year(months: pd.DataFrame) -> pd.Index:
    """The ZIP codes with enough accounts in enough months, whether or not those can be believed."""
    n_months = months[months["accounts"] >= MIN_ACCOUNTS].groupby("zip_code")["month"].nunique()
    return n_months.index[n_months >= 12 - MAX_FILLED_MONTHS]
