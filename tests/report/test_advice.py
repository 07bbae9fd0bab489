"""The advice that a reader sees, against each community's advice.csv."""

import re

import numpy as np
import pandas as pd
import pytest
from wuigrid.cli.advice_summary import advice_lines, community_lines
from wuigrid.io.results.reader import open_results
from wuigrid.report import words
from wuigrid.report.advice.wording import basis_of_values
from wuigrid.report.build import write_report
from wuigrid.report.summary import summarise
from wuigrid.runner.conditions_table import COLUMNS
from wuigrid.settings.design.site import SiteSettings

from tests.report.made_up import make_results
from tests.report.made_up_advice import days_dark
from tests.report.reading import figure_in, two_digits_of, words_of
from tests.report.test_browser import DOTS, listed, open_atlas
from tests.report.test_pages import DESIGNED

MONEY = ["capital_usd", "cost_usd_per_year", "benefit_usd_per_year"]
NET = "net_benefit_usd_per_year"


@pytest.fixture(scope="module")
def advised(mixed):
    """The advised rows under today's heating, read without the report's code."""
    tables = {name: pd.read_csv(mixed.community(name) / "as_is/advice.csv") for name in DESIGNED}
    return pd.concat(tables, names=["community_id"]).reset_index("community_id").query("advised")


@pytest.fixture(scope="module")
def homes(mixed):
    return pd.read_csv(mixed.sites).set_index("community_id").n_homes


def community_with(homes, days):
    return next(name for name in DESIGNED if days_dark(homes[name]) == days)


def opening_of(path):
    """All that stands before the map."""
    return re.split("The place|The communities", words_of(path))[0]


def key_figures(path):
    return [figure_in(text) for text in re.findall("<dd>(.*?)</dd>", path.read_text(encoding="utf-8"))[:4]]


def test_the_reader_stacks_every_row_of_every_heating(mixed):
    stacked = open_results(mixed.root).advice
    ours = stacked.query("community_id == 'c1' and heating == 'gas'").reset_index(drop=True)
    theirs = pd.read_csv(mixed.community("c1") / "gas/advice.csv").fillna({"fuel": "", "clean_option": ""})
    pd.testing.assert_frame_equal(ours[theirs.columns], theirs, check_dtype=False)
    assert len(stacked) == len(DESIGNED) * 2 * len(theirs)


def test_the_atlas_the_csv_the_workbook_and_the_terminal_give_the_same_totals(mixed, advised):
    bought = advised.query("option != 'do_nothing'")
    totals = bought[["count", *MONEY]].sum().tolist()
    assert key_figures(mixed.report / "index.html") == list(map(two_digits_of, totals))

    exported = pd.read_csv(mixed.report / "advice.csv")
    assert list(exported)[:6] == ["community_id", "name", "county", "group", "count", "option"]
    keys = ["community_id", "group", "option"]
    pd.testing.assert_frame_equal(
        *(table.set_index(keys).sort_index()[["count", *MONEY]] for table in (exported, advised)),
        rtol=0.005,
        check_dtype=False,
    )
    sheet = pd.read_excel(mixed.report / "summary.xlsx", "Advice")
    assert sheet["Cost to build ($)"].tolist() == exported.capital_usd.tolist()
    assert ((sheet["How sure"] == "Close call") == (exported.chance_advised < 0.5)).all()
    assert (sheet["Hazards of the fuel"].notna() == exported.burns_fuel).all()
    summary = pd.read_csv(mixed.report / "summary.csv")
    assert summary.advised_capital_usd.sum() == pytest.approx(bought.capital_usd.sum(), rel=0.005)

    first, *lines = advice_lines(mixed.report / "advice.csv")
    assert list(map(figure_in, re.findall(r"\$\S+", first))) == list(map(two_digits_of, totals[1:]))
    wells = bought.query("group == 'well'")
    assert (
        f"  Homes on wells: a portable generator (gasoline) in {len(wells)} communities, about "
        f"{wells['count'].sum():.2g} in all; a close call in {(wells.chance_advised < 0.5).sum()}."
    ) in lines


def test_a_community_run_again_gets_its_own_advice_and_brief_in_the_terminal(mixed, homes):
    name = community_with(homes, days=3.4)
    rows = pd.read_csv(mixed.report / "advice.csv").query("community_id == @name and option != 'do_nothing'")
    first, *groups, brief = community_lines(mixed.report, name)
    assert figure_in(re.search(r"\$\S+", first)[0]) == two_digits_of(rows.capital_usd.sum())
    assert sorted(line.split(",")[0].strip() for line in groups) == [
        "Homes on wells: a portable generator",
        "Homes with medical equipment: a portable generator",
    ]
    assert brief == f"  Its brief: {mixed.report / f'communities/{name}.html'}"
    assert (mixed.report / f"communities/{name}.html").is_file()


def test_a_brief_says_who_gets_what_and_when_that_would_change(mixed, homes):
    name = community_with(homes, days=3.4)
    path, n = mixed.report / f"communities/{name}.html", homes[name]
    text = opening_of(path)
    assert "The advice is a portable generator for homes with medical equipment and homes on wells." in text
    assert "For homes on wells it is a close call." in text
    assert re.search(
        r"How sure: .* medical equipment \(\d+% chance it is best\); close call for homes on", text
    )
    # A quarter of the homes buy one, at $2,400 and $300 a year, and avoid 60% of what 3.4 days cost them.
    benefit_usd = 0.6 * 3.4 * n * (0.2 * 160 + 0.05 * 1000)
    assert key_figures(path) == list(map(two_digits_of, [n / 4, 600 * n, 75 * n, benefit_usd]))
    # For a well it pays from 300 / (0.6 x 3.4) = $147 a day, which is $74 for an ordinary home. A medical
    # home's standby set wins from 1,500 / (0.35 x 3.4) = $1,260, which is $101.
    assert "below $150: doing nothing" in text
    assert "above $1,300: home generators" in text
    assert "an ordinary home $80. That is partly assumed" in text
    assert re.search(r"would change below \$7[34] or above \$100\.", text)
    assert "The share of homes on wells is a default" in text
    assert "burn gasoline. Their carbon monoxide kills about 85" in text
    clean = re.findall(r"Without fuel: portable battery (\S+) \S+ \S+ (\S+) (It \w+)", text)
    assert [(figure_in(capital), figure_in(net), verdict) for capital, net, verdict in clean] == [
        (two_digits_of(50 * n), two_digits_of(0.05 * n * (680 - 125)), "It pays"),
        (two_digits_of(200 * n), two_digits_of(0.2 * n * (108.8 - 125)), "It costs"),
    ]


def test_doing_nothing_is_an_answer_and_names_no_fuel(mixed, homes):
    text = opening_of(mixed.report / f"communities/{community_with(homes, days=0.2)}.html")
    assert "The advice is to do nothing" in text
    assert "above $2,500: a portable generator" in text  # for a medical home: 300 / (0.6 x 0.2)
    assert "monoxide" not in text
    assert "to buy and install" not in text


@pytest.mark.slow
def test_the_atlas_ranks_colours_and_filters_by_the_advice(page, mixed, advised, homes, without_charts):
    net_per_home = (advised.groupby("community_id")[NET].sum() / homes).dropna()
    county = pd.read_csv(mixed.sites).set_index("community_id").county
    merit = (net_per_home * county.map({"Upland": 1 + 3 * 0.9, "Foothill": 1 + 3 * 0.1})).dropna()
    open_atlas(page, mixed.root)
    buying = merit[merit > 0]
    assert merit[listed(page)[: len(buying)]].tolist() == pytest.approx(sorted(buying, reverse=True))
    for name, capital_usd in advised.groupby("community_id").capital_usd.sum().items():
        cell = page.inner_text(f"#communities [data-id={name}] [data-key=advised_capital_usd]")
        assert figure_in(cell) == two_digits_of(capital_usd)
    assert f"${net_per_home.max():.0f}"[:2] in page.inner_text("#classes")
    page.select_option("#group", "nothing")
    assert set(listed(page)) == set(merit.index[merit == 0]) != set()
    assert set(page.locator(DOTS).evaluate_all("dots => dots.map(dot => getComputedStyle(dot).fill)")) == {
        "rgb(138, 148, 155)"
    }


def test_a_microgrid_for_everyone_takes_the_place_of_the_groups_own(tmp_path):
    layout = make_results(tmp_path, 1, report={"figures": False}, households={"well_share": 0.2})
    path = layout.community("c0") / "as_is/advice.csv"
    table = pd.read_csv(path).assign(advised=False)
    shared = table.iloc[2].to_dict() | {
        **{"group": "all", "count": 40, "option": "microgrid_own_meters", "advised": True, "fuel": "diesel"},
        **{"advised_from_day_cost_usd": 60, "advised_to_day_cost_usd": np.nan, "clean_option": ""},
    }
    pd.concat([table, pd.DataFrame([shared])]).to_csv(path, index=False)
    for page in (write_report(tmp_path), layout.report / "communities/c0.html"):
        text = opening_of(page)
        assert "a microgrid for everyone" in text.lower()
        assert "it is to do nothing" not in text and "For everyone else" not in text
        assert "Installed generators burn diesel" in text
        assert "nothing that burns no fuel" in text
        assert "would change below $60." in text
        assert "wells is a default" not in text


def test_a_share_of_a_hub_adds_to_the_money_but_not_to_the_homes_or_their_losses(
    tmp_path, page, without_charts
):
    layout = make_results(tmp_path, 1, report={"figures": False}, inputs={"hub_sites": ["schools.csv"]})
    path = layout.community("c0") / "as_is/advice.csv"
    table = pd.read_csv(path)
    own = table.query("advised")
    bought = own.query("option != 'do_nothing'")
    hub = table.iloc[1].to_dict() | {"group": "hub", "option": "hub", "count": 0.6, "advised": True}
    hub |= {"capital_usd": 60_000, "outage_cost_usd_per_year": 1e6, "advised_from_day_cost_usd": 40}
    hub |= {"benefit_usd_per_year": 9000, "cost_usd_per_year": 5000, "running_usd_per_year": 1000}
    pd.concat([table, pd.DataFrame([hub])]).to_csv(path, index=False)
    layout.hubs.parent.mkdir(exist_ok=True)
    layout.hubs.write_text("community_id,hub_name,hub_km\nc0,Ridge School,2.5\n")
    for path in (write_report(tmp_path), layout.report / "communities/c0.html"):
        text = opening_of(path)
        assert "a hub for people nearby" in text.lower()
        assert "about 0.6 of a hub" in text
        assert "$100,000 each" in text
        assert key_figures(path)[1] == two_digits_of(bought.capital_usd.sum() + 60_000)
        losses = text.split("losses avoided, of the")[1]
        assert figure_in(losses) == two_digits_of(own.outage_cost_usd_per_year.sum())
    assert "a hub is Ridge School, 1.6 miles away" in text
    summary = pd.read_csv(layout.report / "summary.csv")
    assert summary.advised_customers[0] == pytest.approx(bought["count"].sum(), rel=0.005)
    notes = pd.read_excel(layout.report / "summary.xlsx", "Plan in sum").set_index("Option").Note.dropna()
    assert list(notes.index) == [words.OPTIONS["hub"]] and "as if the homes" in notes.item()

    page.goto((layout.report / "index.html").as_uri())
    assert re.match(r"Hubs account for \$9,000 .* as if the homes", page.inner_text("#plan-hubs"))


def test_a_place_whose_outages_are_a_default_gets_advice_but_no_rank(tmp_path):
    layout = make_results(tmp_path, 4)
    buying = summarise(open_results(tmp_path)).dropna(subset="advice_rank").community_id.tolist()
    table = pd.DataFrame({"community_id": ["c0", "c1", "c2", "c3"]})
    table["ranked"] = table.community_id != buying[0]
    table.reindex(columns=COLUMNS).to_csv(layout.conditions, index=False)
    summary = summarise(open_results(tmp_path)).set_index("community_id")
    assert summary.advised_capital_usd[buying[0]] > 0
    assert set(summary.advice_rank.dropna().index) == set(buying[1:]) != set()


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({}, "That is partly assumed"),
        ({"outage_cost": {"first_day_usd": 90}}, "The study sets"),
        ({"outage_cost": {"scale": 2}, "finance": {"lost_load_usd_per_kwh": 4}}, "$8.00 for each kWh"),
    ],
)
def test_the_cost_of_a_day_says_where_it_comes_from(settings, says):
    assert says in basis_of_values(SiteSettings(**settings))


def test_a_brief_and_the_summary_count_the_kinds_of_homes_with_their_bases(tmp_path):
    layout = make_results(tmp_path, 1, report={"figures": False})
    bases = ["climate", "use", "tariff", "outage", "well", "shops"]
    row = {"community_id": "c0", **{f"{name}_basis": "default" for name in bases}}
    row |= {"homes_ordinary": 9, "homes_well": 12.2, "homes_medical": 0.8, "homes_vacant": 3, "shops": 2}
    row |= {"medical_basis": "regional", "vacant_basis": "local", "households_basis": "local"}
    pd.DataFrame([dict.fromkeys(COLUMNS) | row]).to_csv(layout.conditions, index=False)
    assert "Vacant homes: from local data for 1." in words_of(write_report(tmp_path))
    assert (
        "about 12 are on wells (by default), 0.8 depend on medical equipment (from the region's data) and "
        "3 are vacant or seasonal (from local data). Its shops number about 2"
    ) in words_of(layout.report / "communities/c0.html")
    assert "The number of shops is estimated" in opening_of(layout.report / "communities/c0.html")
    assert pd.read_csv(layout.report / "summary.csv").homes_well.tolist() == [12.2]
