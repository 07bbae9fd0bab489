"""Every figure of the worked example is the demo's, worked out here from its result tables."""

import re
from dataclasses import dataclass

import pandas as pd
import pytest
from wuigrid.options.kinds.portable_generator import START_CHANCE
from wuigrid.options.pricing.costs import (
    PORTABLE_GENERATOR_LIFE_YEARS,
    PORTABLE_GENERATOR_UPKEEP_USD_PER_YEAR,
)
from wuigrid.settings.group_table import GROUPS as GROUP_TABLE
from wuigrid.settings.option_table import OPTIONS
from wuigrid.settings.price_table import default_price

from tests.manual.pages import text_of
from tests.manual.passages import Passage

PAGE = "guide/worked-example.md"
HAMLET = "9q8vpqf"
GROUPS = {
    "ordinary": "Ordinary homes",
    "well": "Homes on wells",
    "medical": "Homes with medical equipment",
    "vacant": "Vacant or seasonal homes",
    "shop": "Shops",
}
MONEY = ["capital_usd", "cost_usd_per_year", "benefit_usd_per_year", "net_benefit_usd_per_year"]
METRES_PER_MILE = 1609.344


@dataclass
class Example:
    """The hamlet's rows of the result tables."""

    site: pd.Series
    conditions: pd.Series
    advice: pd.DataFrame  # by group and option
    whole_homes: pd.DataFrame  # by option
    funded_groups: set
    study_advice_usd: float
    study_plan_usd: float

    def advised(self, group):
        (row,) = (row for _, row in self.advice.loc[group].iterrows() if row.advised)
        return row


@pytest.fixture
def example(demo_results):
    def table(name, index):
        return pd.read_csv(demo_results / name, index_col=index)

    plan = table("report/plan.csv", "community_id")
    return Example(
        site=table("screening/sites.csv", "community_id").loc[HAMLET],
        conditions=table("conditions.csv", "community_id").loc[HAMLET],
        advice=table(f"communities/{HAMLET}/as_is/advice.csv", ["group", "option"]),
        whole_homes=table(f"communities/{HAMLET}/as_is/options.csv", "option"),
        funded_groups=set(plan.group[[HAMLET]]),
        study_advice_usd=table("report/advice.csv", "community_id").capital_usd.sum(),
        study_plan_usd=plan.capital_usd.sum(),
    )


def dark_hours(example):
    place = example.conditions
    shutoff_h, other_h = place.shutoff_hours_per_year, place.other_outage_hours_per_year
    yield Passage("brings # safety shutoffs, which take # hours", place.shutoffs_per_year, shutoff_h)
    yield Passage("brings # faults and storms, which take # hours", place.other_outages_per_year, other_h)
    yield Passage("dark for about # hours a year", shutoff_h + other_h)


def households(example):
    place = example.conditions
    yield Passage("The hamlet has # homes and # shop.", example.site.n_homes, place.shops)
    yield Passage("#% are taken to own a generator", 1 - example.advised("well")["count"] / place.homes_well)
    for group, label in GROUPS.items():
        in_all = place.shops if group == "shop" else place[f"homes_{group}"]
        yield Passage(f"| {label} | # | # |", in_all, example.advised(group)["count"])


def estimate_of_days(place):
    shutoff_h = place.shutoff_hours_per_year
    yield Passage(f"{shutoff_h:.0f} hours of them, and {shutoff_h:.0f} / 24 is # days", shutoff_h / 24)
    faults = place.other_outages_per_year
    length_h = place.other_outage_hours_per_year / faults
    exponent = default_price("outage_cost.length_exponent").value
    days_each = (length_h / 24) ** exponent
    yield Passage("lasts # hours on average, which costs (# / 24) ^ #,", length_h, length_h, exponent)
    yield Passage("or # of a day. So # of them make # days", days_each, faults, faults * days_each)


def losses(example):
    ordinary = example.advised("ordinary")
    yield Passage("is taken to cost an ordinary home $#,", ordinary.day_cost_usd)
    yield from estimate_of_days(example.conditions)
    days = ordinary.outage_cost_usd_per_year / ordinary["count"] / ordinary.day_cost_usd
    yield Passage("as much as # outages of one day each", days)
    for group, label in GROUPS.items():
        row = example.advised(group)
        each_usd = days * row.day_cost_usd  # as the page tells its reader to work it out
        yield Passage(f"| {label} | $# | $# | $# |", row.day_cost_usd, each_usd, each_usd * row["count"])
    whole_loss_usd = sum(example.advised(group).outage_cost_usd_per_year for group in GROUPS)
    yield Passage("Outages cost the whole hamlet $# a year", whole_loss_usd)


def one_homes_options(example):
    well = example.advice.loc["well"]
    for option, row in well.drop("do_nothing").iterrows():
        yield Passage(f"| {OPTIONS[option].label} | $# | $# | $# | $# |", *row[MONEY] / row["count"])

    portable = well.loc["portable_generator"]
    running_usd = portable.running_usd_per_year / portable["count"]
    repayment_usd = portable.cost_usd_per_year / portable["count"] - running_usd
    yield Passage(
        "$# to repay the generator and its transfer switch, and $# to run", repayment_usd, running_usd
    )
    litres = portable.fuel_litres_per_year / portable["count"]
    fuel_usd = litres * default_price("options.gasoline_usd_per_litre").value
    yield Passage("$# for gasoline, $# for upkeep", fuel_usd, PORTABLE_GENERATOR_UPKEEP_USD_PER_YEAR)
    yield Passage("a new generator every # years", PORTABLE_GENERATOR_LIFE_YEARS)
    yield Passage("it could avoid #% at most", GROUP_TABLE["well"].at_home_chance * START_CHANCE)
    avoided = well.benefit_usd_per_year / well.outage_cost_usd_per_year
    yield Passage("It avoids only #% of the loss", avoided["portable_generator"])
    yield Passage("An installed generator would avoid #%", avoided["home_generators"])

    ordinary = example.advice.loc["ordinary"].loc["portable_generator"]
    each = ordinary[["cost_usd_per_year", "benefit_usd_per_year"]] / ordinary["count"]
    yield Passage("a portable generator costs $# a year and avoids $#.", *each)


def advice(example):
    for group, label in GROUPS.items():
        row = example.advised(group)
        yield Passage(f"| {label} | {OPTIONS[row.name].label} | $# | $# | $# | $# |", *row[MONEY])
    yield Passage("| In all | | $# | $# | $# | $# |", *example.advice.query("advised")[MONEY].sum())
    battery_usd = example.advised("medical").clean_net_benefit_usd_per_year
    yield Passage("an installed battery, which gains $# a year", battery_usd)


def odds(example):
    well = example.advised("well")
    yield Passage("in #% of the trials, and pays for itself in #%", well.chance_advised, well.chance_worth_it)
    yield Passage("less than $#, it should buy nothing", well.advised_from_day_cost_usd)
    yield Passage("if a day cost them more than $#", example.advised("ordinary").advised_to_day_cost_usd)


def microgrid(example):
    plant = example.advice.loc["all"].loc["microgrid_own_meters"]
    yield Passage("| The best microgrid | $# | $# | $# | $# |", *plant[MONEY])
    yield Passage(f"a {plant.generator_kw:g} kW {plant.fuel} generator")
    yield Passage("the # miles of wire", example.site.wire_m / METRES_PER_MILE)
    break_even_usd = plant.day_cost_usd * plant.cost_usd_per_year / plant.benefit_usd_per_year
    yield Passage("an ordinary home $# before the microgrid broke even", break_even_usd)
    generators_usd = example.whole_homes.capital_usd["home_generators"]
    yield Passage("A generator at each home would cost $# to install", generators_usd)


def plan(example):
    yield Passage("The demo's budget is $#,", example.study_plan_usd)
    yield Passage("all its communities together are advised $#.", example.study_advice_usd)
    for group in ("medical", "shop", "well"):
        row = example.advised(group)
        return_usd = (row.benefit_usd_per_year - row.running_usd_per_year) / row.capital_usd
        is_funded = "yes" if group in example.funded_groups else "no"
        yield Passage(f"| {GROUPS[group]} | $# | {is_funded} |", return_usd)


SECTIONS = [dark_hours, households, losses, one_homes_options, advice, odds, microgrid, plan]


@pytest.mark.slow
def test_every_figure_of_the_worked_example_is_the_demos(example):
    sections = re.split(r"^## \d\. ", text_of(PAGE), flags=re.MULTILINE)[1:]
    mends = []
    for section, passages_of in zip(sections, SECTIONS, strict=True):
        title, _, body = section.partition("\n")
        unchecked = text = " ".join(body.split())
        for passage in passages_of(example):
            if not passage.is_true_in(text):
                mends.append(f'Under "{title}", write: {passage}')
            unchecked = passage.pattern.sub("", unchecked)
        if figures := re.findall(r"\S*\d\S*", unchecked):
            mends.append(f'Under "{title}", no passage of this test covers {figures}')
    assert not mends, "\n".join([f"docs/{PAGE} differs from the demo.", *mends])


@pytest.mark.slow
def test_the_worked_examples_reasons_hold(example):
    assert example.site["name"] == "Tanoak Saddle"
    well = example.advice.loc["well"]
    assert list(well.index[well.net_benefit_usd_per_year > 0]) == ["portable_generator"]
    assert 0.5 <= example.advised("well").chance_advised < 0.8  # "uncertain"
    assert example.advised("medical").clean_option == "essentials_battery"

    plant = example.advice.loc["all"].loc["microgrid_own_meters"]
    assert plant.pv_kw == plant.battery_kwh == 0
    assert 0.9 < plant.benefit_usd_per_year / plant.outage_cost_usd_per_year < 1
    assert plant.cost_usd_per_year > 2 * plant.outage_cost_usd_per_year


def test_a_passage_is_false_once_its_figure_or_its_words_differ():
    passage = Passage("costs $# in #% of trials", -1_234_000, 0.638)
    assert str(passage) == "costs −$1.2 million in 64% of trials"
    assert passage.is_true_in(str(passage))
    for old, new in [("1.2", "1.3"), ("−", ""), ("64", "65"), ("costs", "saves")]:
        assert not passage.is_true_in(str(passage).replace(old, new))
