import gzip

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from wuigrid.errors import InputError
from wuigrid.io.outages.logs import read_outage_record
from wuigrid.outages.durations import FAMILIES, fit_durations
from wuigrid.outages.history import outage_history, sampling_checks
from wuigrid.outages.model import outage_model
from wuigrid.settings.design.outages import OutageSettings

LOG = """start,end,circuit,county
2020-01-15 08:00,2020-01-15 10:00,Oak-1101,Butte
2020-01-15 09:00,2020-01-15 11:00,OAK 1101*,Butte
2020-01-15 09:00,2020-01-15 13:00,Elm 2,Yuba
2020-03-07 23:00,2020-03-08 05:00,Oak-1101,Butte
2020-10-20 17:00,2020-10-21 17:00,Oak-1101,Butte
2021-10-13 17:00,2021-10-15 17:00,Oak-1101,Butte
2021-10-25 17:00,2021-10-25 17:30,Oak-1101,Butte
"""


@pytest.fixture
def history_of(tmp_path):
    def settings(text, name="log.csv", **keys):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return OutageSettings(model="history", file=tmp_path / name, **keys)

    return settings


def series(counts, county="Butte", fips="6007", state="California", first="2023-07-01 19:00"):
    times = pd.date_range(first, periods=len(counts), freq="15min")
    return "".join(
        f"{fips},{county},{state},{n},{time}\n" for n, time in zip(counts, times, strict=True) if n
    )


SERIES_HEADER = "fips_code,county,state,customers_out,run_start_time\n"


def test_a_log_gives_its_rate_months_and_true_lengths(history_of):
    history = outage_history(history_of(LOG))
    # Two rows of one circuit merge; the night on which clocks go forward has only five hours.
    assert history.record.events["duration_h"].tolist() == [3, 4, 5, 24, 48, 0.5]
    assert history.pattern.rate_per_year == 6 / 2 / 2
    assert history.probability == pytest.approx(84.5 / 2 / 2 / 8760)
    assert history.pattern.month_share[9] == history.pattern.clock_hour_share[17] == 0.5


@pytest.mark.parametrize("keys", [{"circuit": "oak 1101"}, {"county": "Butte County"}])
def test_filters_keep_one_place(history_of, keys):
    assert outage_model(history_of(LOG, **keys)).rate_per_year == 5 / 2


@pytest.mark.parametrize(
    ("keys", "years"), [({"first_year": 2018}, 4), ({"last_year": 2022}, 3), ({"first_year": 2020}, 2)]
)
def test_years_beyond_the_log_lower_the_rate_with_a_warning(history_of, keys, years):
    model = outage_model(history_of(LOG, **keys))
    assert model.rate_per_year == 6 / 2 / years
    assert any("only from 2020 to 2021" in warning for warning in model.warnings) == (years > 2)


def test_a_log_reads_the_same_in_utc_or_with_dates_and_times_apart(history_of):
    clean = read_outage_record(history_of(LOG)).events
    table = pd.read_csv(history_of(LOG).file, parse_dates=["start", "end"])
    in_utc = table.assign(
        **{c: table[c].dt.tz_localize("America/Los_Angeles").dt.tz_convert("UTC") for c in ("start", "end")}
    )
    apart = table[["circuit"]].assign(
        **{
            f"{c} {part}": table[c].dt.strftime(form)
            for c in ("start", "end")
            for part, form in (("Date", "%m/%d/%Y"), ("Time", "%I:%M %p"))
        }
    )
    for at, text in enumerate([in_utc[::-1].to_csv(index=False), apart.to_csv(index=False)]):
        pd.testing.assert_frame_equal(read_outage_record(history_of(text, f"{at}.csv")).events, clean)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (
            LOG.replace("2020-10-21", "2020-10-19"),
            {},
            r"log.csv, row 6, column end: .* before the outage's start",
        ),
        (LOG.replace("2020-10-21 17:00", "ongoing"), {}, "row 6, column end"),
        (LOG, {"circuit": "Elm 2"}, "leaves 1 outages: too few to fit"),
        (LOG, {"first_year": 2030}, "too few to fit"),
        (LOG, {"circuit": "Oak 1102"}, "no rows for the circuit 'Oak 1102'.*1101"),
        (LOG, {"utility": "SCE"}, "no utility column"),
        (LOG, {"customers": 5}, "is for EAGLE-I"),
        ("start,end\n", {}, "no outages"),
        ("when,what\n1,2\n", {}, "start"),
        (SERIES_HEADER + series([5, 9]), {}, "how many customers"),
        (SERIES_HEADER + series([5]) + series([5], "Yuba", "6115"), {}, "several counties"),
        (
            SERIES_HEADER + series([5]) + series([5], "Butte", "16023", "Idaho"),
            {"county": "Butte"},
            "several counties",
        ),
        (SERIES_HEADER + series([5]), {"county": "Bute"}, "such as Butte, California"),
    ],
)
def test_a_bad_history_is_refused_with_its_mend(history_of, text, keys, message):
    with pytest.raises(InputError, match=message):
        outage_model(history_of(text, **keys))


@pytest.mark.parametrize("county", ["Butte, California", "06007"])
def test_a_county_series_becomes_customers_outages(history_of, county):
    text = (
        SERIES_HEADER
        + series([10, 30, 0, 30, 10, 0, 0, 0, 0, 0, 7])
        + series([99], "Butte", "16023", "Idaho")
    )
    record = read_outage_record(history_of(gzip.compress(text.encode()), county=county, customers=100))
    # The missing row amid the outage is a gap. 19:00 UTC is noon in California.
    assert [
        (f"{start:%H:%M}", h, n)
        for start, h, n in record.events[["start", "duration_h", "weight"]].to_numpy()
    ] == [
        ("12:00", 1.25, 10),
        ("12:15", 0.75, 20),
        ("14:30", 0.25, 7),
    ]


@pytest.mark.parametrize("columns", [slice(None), slice(1, None)], ids=["with FIPS", "by name"])
def test_a_county_stays_one_however_its_rows_spell_it(history_of, columns):
    text = (SERIES_HEADER + series([5, 5, 5])).replace("6007,Butte", "06007,BUTTE", 1)
    text = "\n".join(",".join(line.split(",")[columns]) for line in text.splitlines())
    assert read_outage_record(history_of(text, customers=9)).events["duration_h"].tolist() == [0.75]


def test_a_threshold_makes_outages_of_the_whole_county(history_of):
    text = SERIES_HEADER + series([10, 30, 60, 30, 10])
    record = read_outage_record(history_of(text, customers=100, customers_out_share=0.25))
    assert (record.events["duration_h"].tolist(), record.n_sites) == ([0.75], 1)


def test_yearly_files_add_up_and_a_late_first_outage_does_not_shorten_the_year(history_of):
    def year(number):
        others = [series([1], "Yuba", "6115", first=f"{number}-{day}") for day in ("01-01", "12-31 23:45")]
        return SERIES_HEADER + others[0] + series([4, 4], first=f"{number}-07-01") + others[1]

    later = history_of(year(2023).replace("customers_out", "sum"), "2023.csv").file
    record = read_outage_record(history_of(year(2021), more_files=[later], county="Butte", customers=10))
    assert (len(record.events), record.years, record.warnings) == (2, 2, ())


def test_a_series_of_part_of_a_year_says_that_its_rate_is_scaled_up(history_of):
    text = SERIES_HEADER + series([4], first="2023-10-01") + series([4], first="2023-10-31")
    assert "spans only 31 days" in read_outage_record(history_of(text, customers=10)).warnings[0]
    assert read_outage_record(history_of(text, customers=10, record_years=1)).warnings == ()


@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("gamma", stats.gamma(3, scale=4)),
        ("weibull", stats.weibull_min(3, scale=9)),
        ("inverse_gaussian", stats.invgauss(2, scale=3)),
    ],
)
def test_the_true_family_is_recovered_and_has_the_least_error(family, truth):
    observed_h = truth.ppf((np.arange(2000) + 0.5) / 2000)
    fits = {name: fit_durations(name, observed_h) for name in FAMILIES}
    assert min(fits, key=lambda name: fits[name].mape(observed_h)) == family
    shares = np.array([0.1, 0.5, 0.9, 0.99])
    assert fits[family].quantile_h(shares) == pytest.approx(truth.ppf(shares), rel=0.01)


def test_the_checks_pass_the_fitted_model_and_catch_a_wrong_one(history_of):
    rng = np.random.default_rng(3)
    start = pd.Timestamp("2001-04-10") + pd.to_timedelta(np.arange(400) * 171, "h")
    end = start + pd.to_timedelta(rng.gamma(2, 180, 400).round() + 1, "min")
    settings = history_of(pd.DataFrame({"start": start, "end": end}).to_csv(index=False))
    p_values = ["ks_p_value", "mann_whitney_p_value"]
    own, other = (
        sampling_checks(outage_history(settings), outage_model(s), 5000, rng)
        for s in (settings, OutageSettings())
    )
    assert (own[p_values] > 0.05).all(axis=None)
    assert (other[p_values][:2] < 1e-6).all(axis=None)


def test_an_edited_file_is_read_again(history_of):
    before = outage_model(history_of(LOG)).rate_per_year
    assert (
        outage_model(history_of(LOG + "2021-11-25 17:00,2021-11-25 19:00,Elm 2,Yuba\n")).rate_per_year
        > before
    )


def test_the_cpuc_record_gives_the_published_summary_once_its_customers_are_taken_away(
    reference_data, tmp_path
):
    """The summary counts each circuit's overlapping rows as one outage, whomever they hit."""
    rows = pd.read_csv(reference_data / "grid/cpuc_psps_circuits_2013_2024.csv")
    rows[rows["customers"] > 0].drop(columns=["customers", "circuit_id"]).to_csv(
        tmp_path / "all.csv", index=False
    )
    model = outage_model(
        OutageSettings(model="history", file=tmp_path / "all.csv", first_year=2019, last_year=2021)
    )
    assert model.duration_quantile_h(np.array([0.5, 0.9])) == pytest.approx([37.5, 79.4], rel=0.05)
    assert model.rate_per_year == pytest.approx(0.89, rel=0.05)


@pytest.mark.slow
def test_cook_county_keeps_its_customer_hours(reference_data):
    file, customers = (
        reference_data / "outages" / name
        for name in ("eaglei_cook_county_2023.xlsx", "eaglei_customers_by_county.csv")
    )
    settings = OutageSettings(
        model="history", file=file, customers_file=customers, time_zone="America/Chicago"
    )
    share_out = pd.read_excel(file)["customers_out"].mean() / 2_162_007
    assert outage_history(settings).probability == pytest.approx(share_out, rel=1e-6)
    assert outage_model(settings).probability == pytest.approx(share_out, rel=0.02)
