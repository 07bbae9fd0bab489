"""A page for each community, and one more for each further heating option."""

import math
from collections import defaultdict
from collections.abc import Collection
from functools import partial
from typing import Any

import pandas as pd

from wuigrid.cores import Task
from wuigrid.options.pricing.ledger import Ledger
from wuigrid.report import words
from wuigrid.report.assumptions import own_settings
from wuigrid.report.brief import charts as brief_charts
from wuigrid.report.brief.advice import CommunityAdvice
from wuigrid.report.brief.microgrid import Microgrid
from wuigrid.report.brief.misses import Misses
from wuigrid.report.brief.place import PlaceCharts
from wuigrid.report.brief.simulated import Simulated
from wuigrid.report.brief.site_map import SiteMap, site_maps
from wuigrid.report.brief.verdict import Verdict
from wuigrid.report.conditions import cautions_on_recent_years, conditions_in_words, with_estimated_shops
from wuigrid.report.land.ground import Ground
from wuigrid.report.page import write_page
from wuigrid.report.refresh import Refresh, files_stamp
from wuigrid.report.rounding import count, exact_percent, is_blank, percent_down
from wuigrid.report.summary import lead_heating
from wuigrid.report.units import units_of
from wuigrid.report.verdicts import studied_values
from wuigrid.settings.option_table import DO_NOTHING

Row = dict[str, Any]


class Briefs:
    """A brief holds nothing about other communities, not even its rank, so theirs never disturb it."""

    def __init__(self, ground: Ground, atlas_title: str) -> None:
        self._ground, self._results = ground, (results := ground.results)
        self._units = units_of(results.run)
        self._place_charts = PlaceCharts(results)
        self._atlas_title = atlas_title
        self._lead_heating = lead_heating(results)
        self._building_rows = results.buildings.groupby("community_id").indices
        self._building_hashes = pd.util.hash_pandas_object(results.buildings, index=False).to_numpy()
        self._station_names = words.station_names(results.stations)
        self._conditions, known = conditions_in_words(results), results.conditions
        self._recent_years = cautions_on_recent_years(results)
        self._with_estimated_shops = with_estimated_shops(results)
        self._without_record = set(
            [] if known is None else known["community_id"][known["outage_basis"] == "default"]
        )
        hubs = [] if results.hubs is None else results.hubs.to_dict("records")
        self._hubs = {row["community_id"]: row for row in hubs}

    def tasks(self, refresh: Refresh) -> list[Task]:
        """For each community whose briefs are stale, the task of writing them."""
        results, folder = self._results, self._results.layout.report / "communities"
        shared = (self._atlas_title, results.run["synthetic"], self._ground.version, self._units)
        stale: dict[str, dict[str, Any]] = {}
        for site in results.communities.to_dict("records"):
            name, place = site["community_id"], self._place(site)
            if refresh.is_stale(
                [folder / page for page in place["pages"].values()], shared, place, self._sources(name)
            ):
                stale[name] = place
        refresh.remove_others(folder, "*.html")
        picks = _rows_by_option(results.picks, stale)
        options = _rows_by_option(results.options, stale)
        advice = _rows_by_option(results.advice, stale)
        loads = _rows_by_option(results.load_by_heating, stale)

        def write(name: str, site_map: SiteMap) -> None:
            place = stale[name]
            for heating, page in place["pages"].items():
                key, design = (name, heating), {}
                if heating:
                    design = self._design(
                        place["site"], heating, picks[key], options[key], advice[key], *loads[key]
                    )
                write_page(
                    folder / page,
                    "brief.html" if heating else "brief_without_design.html",
                    title=self._units.place_name(place["name_in_files"]),
                    root="../",
                    synthetic=results.run["synthetic"],
                    units=self._units,
                    atlas_title=self._atlas_title,
                    site_map=site_map,
                    **place,
                    **design,
                )

        maps = site_maps(self._ground, list(stale))
        return [partial(write, name, site_map) for name, site_map in zip(stale, maps, strict=True)]

    def _place(self, site: Row) -> dict[str, Any]:
        """What a brief says with or without a design."""
        name = site["community_id"]
        return {
            "site": site,
            "name_in_files": words.community_name(name, site["name" if "name" in site else "place"]),
            "station": self._station_names.get(site["station"], site["station"]),
            "conditions": self._conditions.get(name, []),
            "recent_years": self._recent_years.get(name, ""),
            "hub": self._hubs.get(name),
            "outages_assumed": name in self._without_record,
            "shops_estimated": name in self._with_estimated_shops,
            "own_settings": own_settings(self._results.run["study"], name),
            "error": words.without_folders(self._results.records.get(name, {}).get("error") or ""),
            "pages": self._pages(name),
        }

    def _sources(self, name: str) -> object:
        """Changes when the community's files, buildings or outline do."""
        record = self._results.records.get(name, {})
        layout = self._results.layout
        if layout.pricing_receipt(name).is_file():  # it stands for them all, and is far quicker to read
            files = files_stamp([layout.pricing_receipt(name)])
        else:
            files = files_stamp(layout.community(name) / file for file in record.get("files", []))
        buildings = self._building_hashes[self._building_rows.get(name, [])].tobytes()
        return record, files, buildings, self._ground.outline_bounds[name]

    def _pages(self, name: str) -> dict[str, str]:
        """File name by heating option; a community without a design has one page, under ""."""
        lead = self._lead_heating.get(name, "")
        options = self._results.designed_for.get(name, [""])
        return {option: f"{name}.html" if option == lead else f"{name}~{option}.html" for option in options}

    def _design(
        self,
        site: Row,
        heating: str,
        pick_rows: list[Row],
        option_rows: list[Row],
        advice_rows: list[Row],
        load: Row,
    ) -> dict[str, Any]:
        results, name = self._results, site["community_id"]
        found = {row["pick"]: row for row in pick_rows}
        picks = {pick: found[pick] for pick in words.PICKS}
        design = results.design(name, heating)
        has_shutoffs = not is_blank(picks["recommended"]["shutoff_served_share"])
        cases = results.sensitivity(name, heating)
        warnings = [*results.records[name]["warnings"], *design["warnings"]]
        table = partial(results.arrays, name)
        front = table(f"{heating}/front.csv", brief_charts.TRADE_OFF_COLUMNS)
        return {
            **self._answers(site, heating, design, option_rows, advice_rows),
            "place_charts": self._place_charts.of(name, site["station"]),
            "heating": heating,
            "design": design,
            "bill_usd_per_home_month": load["bill_usd_per_home_month"],
            "picks": picks,
            "has_shutoffs": has_shutoffs,
            "cautions": cautions(picks, design, has_shutoffs),
            "warnings": [words.without_folders(text) for text in dict.fromkeys(warnings)],
            "trade_off": brief_charts.trade_off(front, picks),
            "load_charts": brief_charts.load_charts(table("load_by_season.csv"), heating),
            "shutoff_chart": has_shutoffs and brief_charts.shutoff_chart(table(f"{heating}/hourly.parquet")),
            "survival_chart": has_shutoffs
            and brief_charts.survival_chart(table(f"{heating}/survival.csv"), picks),
            "money_chart": brief_charts.money_chart(picks, design["project_years"]),
            "pick_labels": brief_charts.PICK_LABELS,
            "cases": [] if cases is None else cases[cases["factor"] != 1].to_dict("records"),
            "parameters": brief_charts.PARAMETERS,
            "case_charts": [] if cases is None else brief_charts.sensitivity_charts(cases),
        }

    def _answers(
        self, site: Row, heating: str, design: Row, option_rows: list[Row], advice_rows: list[Row]
    ) -> dict[str, Any]:
        """The advice, the microgrid and the verdict on whole homes. Earlier releases lack some or all."""
        results, name = self._results, site["community_id"]
        settings = self._results.study.site_settings(name)
        advice = CommunityAdvice(advice_rows, settings) if advice_rows else None
        answers = {"advice": advice, "microgrid": None, "verdict": None, "ownership": settings.ownership}
        if not option_rows:
            return answers
        ledger = Ledger.from_json(results.ledger(name, heating))
        simulated = Simulated.of(results, name, heating)
        rows, values = {row["option"]: row for row in option_rows}, studied_values(results, ledger)
        verdict = Verdict(
            rows,
            site,
            design,
            allowed=settings.options.allow,
            controls_usd=values["controls"].item(),
            burial_chance=values["buried_wires"].item(),
            misses=Misses(settings, rows[DO_NOTHING]["dark_hours_per_year"], simulated),
            units=self._units,
        )
        return answers | {"verdict": verdict, "microgrid": advice and Microgrid.of(advice, ledger, simulated)}


def _rows_by_option(table: pd.DataFrame, community_ids: Collection[str]) -> dict[tuple[str, str], list[Row]]:
    rows = defaultdict(list)
    wanted = table[table["community_id"].isin(list(community_ids))]
    headings = wanted.columns.tolist()
    for cells in wanted.to_numpy(object).tolist():  # `to_dict` takes three times as long
        row = dict(zip(headings, cells, strict=True))
        rows[row["community_id"], row["heating"]].append(row)
    return rows


def cautions(picks: dict[str, Row], design: dict[str, Any], has_shutoffs: bool) -> list[str]:
    """What a reader must know before trusting the headline."""
    recommended, found = picks["recommended"], []
    if not design["target_met"]:
        serves = nearest = ""
        if has_shutoffs:
            serves = f"serves {exact_percent(design['target_served_share'])} of demand in outages and "
            nearest = f"serves {percent_down(recommended['shutoff_served_share'])} and "
        found.append(
            f"No design was found that {serves}runs its generator under "
            f"{count(design['max_generator_hours'])} hours a year. The one shown comes nearest: "
            f"it {nearest}runs {count(math.ceil(recommended['generator_hours']))} hours."
        )
    if sizes := words.listed(words.SIZES.get(name, name) for name in recommended["at_upper_bound"].split()):
        found.append(f"The {sizes} reached the largest size that was tried, so a larger one may do better.")
    if has_shutoffs and design["critical_share"] < 1:
        found.append(
            f"Only essential needs, {exact_percent(design['critical_share'])} of normal use, are "
            "supplied in a shutoff. The figures for shutoffs refer to that part."
        )
    return found
