"""The page of the paper's studies, with its figures and a copy of its tables."""

import shutil
from functools import partial
from pathlib import Path

import pandas as pd

from wuigrid.io.geo.cells import shortened
from wuigrid.io.results.reader import Results
from wuigrid.report.page import write_if_changed, write_page
from wuigrid.report.refresh import Refresh, files_stamp
from wuigrid.report.words import station_names
from wuigrid.settings.paper import too_few_stations


def write_paper_page(results: Results, atlas_title: str, refresh: Refresh) -> None:
    """Write `report/paper`, or remove it if the study no longer asks for it."""
    folder, study = results.layout.report / "paper", results.run["study"]
    if not study.get("paper_studies"):
        shutil.rmtree(folder, ignore_errors=True)
        return
    files = sorted(results.layout.paper.glob("[!.]*.csv"))
    for file in files:
        write_if_changed(folder / file.name, file.read_bytes())
    tables = {file.stem: pd.read_csv(file, converters={"community_id": str}) for file in files}
    places = tables["spread"].merge(results.communities, on="community_id")
    places["label"] = places["station"].map(station_names(results.stations))
    places.loc[places["label"].duplicated(keep=False), "label"] += " " + places["community_id"]
    figures = (
        _write_figures(results, places, tables["fronts"], folder, refresh)
        if study["report"]["figures"]
        else {}
    )
    refresh.remove_others(folder, "*.p[nd][gf]")
    write_page(
        folder / "index.html",
        "paper.html",
        title="The studies of Perera et al. 2023",
        root="../",
        synthetic=results.run["synthetic"],
        atlas_title=atlas_title,
        warnings=too_few_stations(places.to_dict("records")),
        findings=tables["findings"].to_dict("records"),
        places=places.to_dict("records"),
        designs=tables["designs"].to_dict("records"),
        figures=figures,
        files=[file.name for file in files],
    )


def _write_figures(
    results: Results, places: pd.DataFrame, fronts: pd.DataFrame, folder: Path, refresh: Refresh
) -> dict[str, str]:
    from wuigrid.report.figures.charts import MOST_LABEL_LETTERS, Cases, days_per_home  # slow to import
    from wuigrid.report.figures.files import footnote_of, save_figure
    from wuigrid.report.paper.figures import paper_charts

    places = places[places["community_id"].isin(results.designed_for)]
    if places.empty:
        return {}
    ids = list(places["community_id"])
    cases = Cases(
        labels=[shortened(label, MOST_LABEL_LETTERS) for label in places["label"]],
        heatings=[results.designed_for[name][0] for name in ids],
        fronts=[fronts[fronts["community_id"] == name] for name in ids],
        days=days_per_home(results, places),
    )
    made_from = files_stamp([results.layout.paper / "fronts.csv", *map(results.layout.community_record, ids)])
    charts, footnote = paper_charts(cases), footnote_of(results)
    for stem, (caption, chart) in charts.items():
        paths = [folder / f"{stem}.png", folder / f"{stem}.pdf"]
        if refresh.is_stale(paths, cases.labels, footnote, made_from):
            save_figure(partial(chart, cases), caption, footnote, paths)
    return {stem: caption for stem, (caption, _) in charts.items()}
