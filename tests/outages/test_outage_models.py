import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from wuigrid.errors import InputError
from wuigrid.outages.model import outage_model
from wuigrid.outages.representative import representative_outages
from wuigrid.outages.resilience import Source, fuel_chance, resilience
from wuigrid.outages.timing import fosberg_index
from wuigrid.settings.design.outages import OutageSettings
from wuigrid.year import HOURS, MONTH, hour_of_year


def draw(n=200_000, weather=None, **keys):
    return outage_model(OutageSettings(**keys), weather).sample(n, np.random.default_rng(1))


@pytest.mark.parametrize(
    ("utility", "mean_median_p90_p99", "october"),
    [
        ("all", (41.4, 37.5, 79.4, 120.1), 0.676),
        ("PG&E", (46.1, 41.6, 90.0, 119.0), 0.803),
        ("SCE", (29.1, 25.4, 48.5, 130.0), 0.391),
        ("SDG&E", (31.7, 31.1, 51.5, 93.7), 0.297),
    ],
)
def test_shutoffs_reproduce_the_record(utility, mean_median_p90_p99, october):
    outages = draw(utility=utility)
    drawn = (outages.duration_h.mean(), *np.quantile(outages.duration_h, [0.5, 0.9, 0.99]))
    assert drawn == pytest.approx(mean_median_p90_p99, rel=0.01)
    assert np.mean(MONTH[outages.start_h.astype(int)] == 10) == pytest.approx(october, abs=0.005)


def test_the_busiest_clock_hour_is_an_hour_earlier_in_standard_time_in_october():
    hour = draw().start_h.astype(int)
    assert np.bincount(hour[MONTH[hour] == 10] % 24).argmax() == 19
    assert np.bincount(hour[MONTH[hour] == 12] % 24).argmax() == 20


def test_shutoffs_fall_on_dry_windy_days_and_keep_their_months():
    weather = pd.DataFrame({"air_c": 20.0, "relative_humidity": 0.7, "wind_m_s": 2.0}, index=range(HOURS))
    weather.loc[hour_of_year(10, 20) : hour_of_year(10, 26) - 1, ["relative_humidity", "wind_m_s"]] = 0.1, 12
    rainy = slice(hour_of_year(10, 3), hour_of_year(10, 5))
    weather.loc[rainy, ["relative_humidity", "wind_m_s"]] = 1.0, 15
    hour = draw(weather=weather, on_fire_weather=True).start_h.astype(int)
    in_october = hour[MONTH[hour] == 10]
    assert set((in_october - hour_of_year(10, 1)) // 24 + 1) == set(range(20, 26))
    assert len(in_october) / len(hour) == pytest.approx(0.676, abs=0.005)
    with pytest.raises(InputError, match="needs weather"):
        draw(on_fire_weather=True)


def test_the_fire_weather_index_is_100_for_dry_air_at_30_miles_an_hour():
    assert fosberg_index(*np.array([[30.0], [0.0], [30 * 0.44704]])) == pytest.approx(100, abs=0.5)


def test_fixed_windows_come_every_year_and_none_never():
    windows = [
        {"month": 10, "day": 2, "duration_h": 48},
        {"month": 1, "day": 1, "hour": 5, "duration_h": 39.6},
    ]
    model = outage_model(OutageSettings(model="season", windows=windows))
    assert model.fixed.start_h.tolist() == [5, 274 * 24]
    assert model.probability == pytest.approx(0.01)
    assert len(draw(model="none")) == 0


@pytest.mark.parametrize("family", ["gamma", "weibull", "inverse_gaussian"])
def test_a_custom_model_has_the_mean_and_spread_it_was_given(family):
    duration_h = draw(
        model="custom", rate_per_year=3, mean_duration_h=4, duration_sd_h=5, duration_fit=family
    ).duration_h
    assert (duration_h.mean(), duration_h.std()) == pytest.approx((4, 5), rel=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": "season", "utility": "SCE"}, "no effect under model season"),
        ({"model": "none", "smoke_dimming": 0.2}, "no effect under model none"),
        ({"utility": "Pacific"}, "must be one of"),
        ({"model": "history"}, "needs a file"),
        ({"fire_weather_day_share": 0.5}, "unless on_fire_weather"),
        ({"model": "season", "windows": [{"month": 2, "day": 30, "duration_h": 1}]}, "28 days"),
        (
            {
                "model": "season",
                "windows": [
                    {"month": 12, "day": 31, "duration_h": 30},
                    {"month": 1, "day": 1, "duration_h": 1},
                ],
            },
            "overlap",
        ),
    ],
)
def test_settings_that_cannot_apply_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        OutageSettings(**keys)


def test_representative_outages_keep_the_longest_and_the_mean_length():
    outages = draw(2000)
    chosen = representative_outages(outages, 20, [outages.duration_h])
    assert len(set(chosen.index)) == 20
    assert outages.duration_h[chosen.index[0]] == outages.duration_h.max()
    assert chosen.share[0] == 1 / 2000
    assert chosen.share @ outages.duration_h[chosen.index] == pytest.approx(41.4, rel=0.05)
    assert chosen.stands_for[chosen.index].tolist() == list(range(20))


@pytest.mark.parametrize(
    ("stored_h", "run_h", "thesis"), [(78, 200, 0.705), (56, 200, 0.70), (39, 156, 0.54)]
)
def test_the_index_of_the_three_hospitals(stored_h, run_h, thesis):
    diesel = Source(700, run_h, 0.75, fuel_chance(stored_h, run_h, 0.9))
    assert resilience([diesel], 700, 200).index == pytest.approx(thesis, abs=0.005)


def test_reliability_is_spare_power_times_spare_time():
    both = resilience([Source(100, 150, 0.9), Source(100, 200, 0.6, 0.5), Source(0, 999)], 100, 200)
    assert (both.index, both.reliability) == pytest.approx((1, 0.5 * 0.25))
    assert resilience([Source(50, 100)], 100, 200).reliability == 0


def test_more_hours_of_outage_than_a_year_has_are_refused(tmp_path):
    for keys in ({"rate_per_year": 365}, {"model": "custom", "rate_per_year": 10, "mean_duration_h": 877}):
        with pytest.raises(ValueError, match=r"a year has only 8,760\. Lower rate_per_year"):
            OutageSettings(**keys)
    assert OutageSettings(model="custom", rate_per_year=365, mean_duration_h=2).rate_per_year == 365
    rows = [f"2020-0{month}-01 08:00,2020-0{month}-0{month + 1} 08:00" for month in range(1, 7)]
    (tmp_path / "log.csv").write_text("\n".join(["start,end", *rows]))
    with pytest.raises(InputError, match=r"a year has only 8,760\. Lower outages"):
        outage_model(OutageSettings(model="history", file=tmp_path / "log.csv", rate_per_year=365))
