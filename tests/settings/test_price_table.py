"""The table of prices is the one source of the defaults, their ranges and the reference."""

import pytest
from wuigrid.settings.facility.choice import Choice
from wuigrid.settings.price_table import PRICES, prices_drawn_as
from wuigrid.settings.stated import dump_as_stated, stated_prices
from wuigrid.settings.study import Study, recorded_study

BARE = {"name": "a", "inputs": dict.fromkeys(["footprints", "hazard_zones", "weather"], "demo:x")}


@pytest.mark.parametrize("price", PRICES, ids=lambda price: f"{price.key} {price.case}")
def test_a_row_is_whole_and_is_the_default_of_a_key(price):
    section_name, key = price.key.split(".")
    section = Choice() if section_name == "choice" else getattr(Study(**BARE), section_name)
    assert getattr(section, key) in (None, price.value)
    assert price.low <= price.value <= price.high and bool(price.drawn_as) == (price.low < price.high)
    assert price.unit and price.source and 2015 < price.year < 2100


@pytest.mark.parametrize(
    "assumption", sorted({price.drawn_as for price in PRICES if "price" in price.drawn_as})
)
def test_prices_that_are_drawn_together_have_the_same_multiples(assumption):
    assert len({price.multiples for price in prices_drawn_as(assumption)}) == 1


def test_what_was_stated_survives_overrides_and_being_passed_to_a_job():
    pump = {"name": "pump", "load": {"kw": 1}, "choice": {"islanding_share": 0.1}}
    entries = {
        "a": {"grid": {"line_km": 1, "line_usd_per_km": 2_050_000}},
        "b": {"generator": {"usd_per_kw": None}},
    }
    study = Study(**BARE, generator={"usd_per_kw": 800}, communities=entries, facilities=[pump])
    passed_on = Study(**dump_as_stated(study))
    assert passed_on.model_dump() == study.model_dump()
    assert stated_prices(passed_on.site_settings()) == {"generator.usd_per_kw": 800}
    assert set(stated_prices(passed_on.site_settings("a"))) == {
        "generator.usd_per_kw",
        "grid.line_usd_per_km",
    }
    assert stated_prices(passed_on.site_settings("b")) == {}
    assert stated_prices(passed_on.facilities[0]) == {"choice.islanding_share": 0.1}


def test_a_run_without_a_record_of_what_was_stated_is_read_as_its_version_read_it():
    dump = Study(**BARE, generator={"usd_per_kw": 800}, options={"home_generator_usd": 6000}).model_dump(
        mode="json"
    )
    assert stated_prices(recorded_study({"study": dump})) == {"options.home_generator_usd": 6000}
    recorded = recorded_study({"study": dump, "stated_prices": ["generator.usd_per_kw"]})
    assert stated_prices(recorded) == {"generator.usd_per_kw": 800}
