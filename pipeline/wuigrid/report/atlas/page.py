"""The atlas: the report's first page."""

from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from wuigrid.io.results.backup import backup_failure
from wuigrid.io.results.reader import Results
from wuigrid.report import colours, funnel, words
from wuigrid.report.advice.tables import NET_PER_HOME, SUMS
from wuigrid.report.assumptions import assumptions
from wuigrid.report.atlas.advice import StudyAdvice
from wuigrid.report.atlas.charts import spread_charts
from wuigrid.report.atlas.headline import Headline
from wuigrid.report.atlas.plan import plan_for_browser
from wuigrid.report.atlas.whole_homes import whole_homes
from wuigrid.report.charts import compact
from wuigrid.report.conditions import bases_in_words, may_be_ranked
from wuigrid.report.land.basemap import Basemap, facility_points_km, mercator_km
from wuigrid.report.page import filled_page
from wuigrid.report.plan import StudyPlan
from wuigrid.report.rounding import counted
from wuigrid.report.sources import sources
from wuigrid.report.summary import by_county, by_heating, totals
from wuigrid.report.units import units_of
from wuigrid.report.verdicts import BACKUP, Verdicts
from wuigrid.report.weighty_warnings import by_weight, in_plain_words
from wuigrid.settings.option_table import NO_OPTION, OPTIONS, in_family
from wuigrid.settings.report import Report

TEXT_FOR_BROWSER = ("community_id", "name", "county", "status", "best_option")
FIGURES_FOR_BROWSER = (
    *("n_homes", "grid_only_dark_hours_per_year", "vulnerability", "weight"),
    *(*SUMS, NET_PER_HOME, "advice_rank"),
    *(BACKUP, f"{BACKUP}_p10", f"{BACKUP}_p90", "backup_usd_per_home_hour", "backup_rank"),
    *("best_capital_usd", "chance_best", "chance_near_top"),
)
MOST_NAMES_LISTED = 5
LEFT_OUT = "Left out of the costs, as"


def atlas_page(
    verdicts: Verdicts,
    summary: pd.DataFrame,
    basemap: Basemap | None,
    *,
    advice: StudyAdvice | None,
    plan: StudyPlan,
    title: str,
    facilities: dict[str, str],
    figures: dict[str, str],
    warnings: list[str],
) -> bytes:
    """`facilities` has a sentence for each facility, and `figures` a caption for each figure."""
    results = verdicts.results
    study = results.run["study"]
    settings = Report(**study["report"])
    designed = summary[summary["status"] == "designed"]
    passed = results.clusters.loc[results.clusters["rejected_because"] == "", "community_id"]
    headline = Headline("", summary, advice)
    warnings = [words.without_folders(text) for text in dict.fromkeys(run_warnings(results) + warnings)]
    weighty_warnings, other_warnings = by_weight(warnings)
    return filled_page(
        "atlas.html",
        title=title,
        synthetic=results.run["synthetic"],
        study=study,
        settings=settings,
        units=units_of(results.run),
        eligible=totals(summary[summary["community_id"].isin(passed)]),
        total=totals(summary),
        advice=advice,
        plan=plan_for_browser(plan),
        headline=headline,
        county_headlines=headline.by_county(),
        microgrids=in_family("microgrid"),
        verdict=whole_homes(verdicts, summary),
        left_out=funnel.left_out_in_words(results),
        heatings=[name for name, _ in Counter(designed["heating"]).most_common()],
        has_shutoffs=headline.has_outages,
        has_vulnerability=bool(summary["vulnerability"].notna().any()),
        cautions=in_plain_words(warnings) + cautions(results, summary),
        has_all_homes=study["screening"].get("scope") == "all_homes",
        n_given=results.funnel.get("given", 0),
        n_given_kept=results.funnel.get("given_kept", 0),
        n_buildings=results.funnel["buildings"],
        steps=funnel.funnel_steps(results.funnel, study["screening"], units_of(results.run)),
        dropped=funnel.dropped_rows(results.funnel),
        basemap=basemap,
        data=browser_data(verdicts, advice, summary, basemap, settings),
        spread=spread_charts(verdicts, summary),
        counties=by_county(summary).to_dict("records") if (summary["county"] != "").any() else [],
        by_heating=by_heating(results).to_dict("records"),
        facilities=facilities,
        failed_facilities=_failed_facilities(results),
        maps_facilities=bool(facility_points_km(results)),
        paper_studies=study.get("paper_studies"),
        figures=figures,
        assumptions=assumptions(results.run),
        bases=bases_in_words(results),
        sources=sources(results.run),
        n_warnings=len(warnings),
        weighty_warnings=weighty_warnings,
        other_warnings=other_warnings,
    )


def _failed_facilities(results: Results) -> dict[str, str]:
    """The reason for each facility that could not be sized."""
    names = (facility["name"] for facility in results.run["study"]["facilities"])
    errors = {name: backup_failure(results.layout.facility(name)) for name in names}
    return {name: words.without_folders(error) for name, error in errors.items() if error is not None}


def run_warnings(results: Results) -> list[str]:
    """The run's own, then those from designing communities, each once."""
    communities = defaultdict(list)
    for name, record in results.records.items():
        for text in record["warnings"]:
            communities[text].append(name)
    return [
        *results.run["warnings"],
        *(
            f"report.credits names {key}, which is not an input of this study, so that credit is not shown."
            for key in results.run["study"]["report"]["credits"]
            if key not in results.run["inputs"]
        ),
        *(f"{names[0]}: {text}" if len(names) == 1 else text for text, names in communities.items()),
    ]


def cautions(results: Results, summary: pd.DataFrame) -> list[str]:
    """Whatever makes the totals mean less than they seem to."""
    buildings = results.buildings
    position = ["longitude", "latitude"]
    shared = buildings.drop_duplicates(["community_id", *position]).duplicated(position, keep=False)
    status = summary["status"]
    overlaps = summary["community_id"].isin(buildings.loc[shared.index[shared], "community_id"])
    unranked = ~may_be_ranked(results, pd.Index(summary["community_id"])).to_numpy()
    groups = {
        f"{LEFT_OUT} the design failed": status == "failed",
        f"{LEFT_OUT} the study has changed since the design": status == "out_of_date",
        f"{LEFT_OUT} there is no design yet": status == "not_designed",
        "Left out of the costs for whole homes, as no option meets the study's target": summary["best_option"]
        == NO_OPTION,
        "Not ranked or funded, because their outages are only a default": unranked,
        "Some buildings are counted twice, because outlines overlap": overlaps,
    }
    said = [f"{what}: {_named(summary['name'][which])}." for what, which in groups.items() if which.any()]
    if failed := list(_failed_facilities(results)):
        too_many = counted(len(failed), "facility", "facilities")
        names = words.listed(failed) if len(failed) <= MOST_NAMES_LISTED else too_many
        said.append(f"Backup power could not be sized for {names}. The list of critical facilities says why.")
    return said


def _named(names: pd.Series) -> str:
    if len(names) > MOST_NAMES_LISTED:
        return counted(len(names), "community", "communities")
    return words.listed(names)


def browser_data(
    verdicts: Verdicts,
    advice: StudyAdvice | None,
    summary: pd.DataFrame,
    basemap: Basemap | None,
    settings: Report,
) -> dict[str, Any]:
    """What the scripts of the map and the tables work on."""
    columns = {name: summary[name].tolist() for name in TEXT_FOR_BROWSER}
    columns |= {name: compact(summary[name], 10) for name in FIGURES_FOR_BROWSER}
    columns["ledger"], results = list(map(verdicts.for_browser, summary["community_id"])), verdicts.results
    columns["purchases"] = [advice.for_browser(name) if advice else None for name in summary["community_id"]]
    columns["ranked"] = may_be_ranked(results, pd.Index(summary["community_id"])).tolist()
    rejected = results.clusters[results.clusters["rejected_because"] != ""]
    return {
        "communities": columns | _positions(summary),
        "statuses": words.STATUSES,
        "options": _options_for_browser(),
        "units": units_of(results.run),
        "vulnerable_from": settings.vulnerable_from,
        "map": basemap
        and {
            "view": basemap.view,
            "picture": basemap.picture.relative_to(results.layout.report).as_posix(),
            "picture_box": basemap.picture_box,
            "terrain": basemap.terrain and basemap.terrain.relative_to(results.layout.report).as_posix(),
            "sea": basemap.sea and basemap.sea.relative_to(results.layout.report).as_posix(),
            "terrain_box": basemap.terrain_box,
            "road_lines": [compact(values, 8) for values in basemap.road_lines.T],
            "road_colour": colours.ROAD,
            "towns": basemap.towns,
            "county_centres": basemap.county_centres,
            "county_lines": [compact(values, 8) for values in basemap.county_lines.T],
            "county_labels": [(name.upper(), x, y) for name, x, y in basemap.county_labels],
            "rejected": _positions(rejected)
            | {name: rejected[name].tolist() for name in ("community_id", "n_buildings", "rejected_because")},
            "facilities": [(name, *at.round(2).tolist()) for name, at in facility_points_km(results).items()],
            "rejections": funnel.REJECTIONS,
            "ramp": colours.RAMP,
            "land": colours.LAND,
            "tiles": settings.map_tiles,
        },
    }


def _options_for_browser() -> dict[str, dict[str, str]]:
    """The table of options by name, with a row for the verdict that none will do."""
    rows = {name: option.model_dump() for name, option in OPTIONS.items()}
    return rows | {NO_OPTION: {"label": words.OPTIONS[NO_OPTION], "colour": colours.OPTIONS[NO_OPTION]}}


def _positions(places: pd.DataFrame) -> dict[str, list[float]]:
    x, y = mercator_km(places["longitude"], places["latitude"]).round(2).T.tolist()
    return {"x": x, "y": y}
