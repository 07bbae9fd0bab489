import datetime as dt
from itertools import product

import numpy as np
import pandas as pd
import pytest
from wuigrid import year
from wuigrid.errors import InputError
from wuigrid.io.tariffs.export_prices import read_export_prices
from wuigrid.settings.design.tariff import TariffSettings
from wuigrid.tariffs.tariff import build_tariff

from tests.table_forms import FORMS, mangled, saved

FUZZED = 20
USD_PER_KWH = np.arange(1, 577) / 1000
PRICES = pd.DataFrame(
    product(["weekday", "weekend"], range(1, 13), range(24)), columns=["day_type", "month", "hour"]
).assign(usd_per_kwh=USD_PER_KWH)


def site_prices(tmp_path, header, row, hours=range(24)):
    lines = [row(month, hour, month + hour / 100) for month in range(1, 13) for hour in hours]
    (tmp_path / "prices.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
    return tmp_path / "prices.csv"


@pytest.mark.parametrize(
    "header, row",
    [
        ("month,hour,usd_per_kwh", lambda month, hour, cents: f"{month},{hour},{cents / 100}"),
        ("Month,Hour Ending,Price ($/MWh)", lambda month, hour, cents: f"{month},{hour + 1}:00,{cents * 10}"),
        ("Month,Hour,¢/kWh", lambda month, hour, cents: f"{dt.date(2024, month, 1):%b},{hour + 1},{cents}"),
    ],
)
def test_export_prices_are_looked_up_by_month_and_clock_hour(tmp_path, header, row):
    prices = build_tariff(TariffSettings(export_file=site_prices(tmp_path, header, row))).export_usd_per_kwh
    assert prices[[year.hour_of_year(1, 7, 16), year.hour_of_year(7, 3, 16)]] == pytest.approx(
        [0.0116, 0.0717]
    )


@pytest.mark.parametrize(
    "hours, reason",
    [
        (range(23), "no price for 23:00 on weekdays in month 1"),
        ([0, *range(24)], "row 3.*repeats the month"),
        (range(24), "average 6.6. .*cents_per_kwh"),
    ],
)
def test_export_prices_with_gaps_repeats_or_the_wrong_unit_are_refused(tmp_path, hours, reason):
    per_cent = 1 if "average" in reason else 0.01
    path = site_prices(tmp_path, "month,hour,price", lambda m, h, cents: f"{m},{h},{cents * per_cent}", hours)
    with pytest.raises(InputError, match=reason):
        read_export_prices(path)


@pytest.mark.parametrize("form", FORMS)
def test_export_prices_read_the_same_however_they_were_saved(tmp_path, form):
    assert read_export_prices(saved(PRICES, tmp_path, form)).ravel() == pytest.approx(USD_PER_KWH)


def test_mangled_export_prices_are_finite_or_refused(tmp_path):
    n_read = 0
    for path in mangled(PRICES, tmp_path, FUZZED):
        try:
            prices = read_export_prices(path)
        except InputError as error:
            assert path.name in str(error)
        else:
            n_read += 1
            assert np.abs(prices).mean() <= 1
    assert 0 < n_read < FUZZED
