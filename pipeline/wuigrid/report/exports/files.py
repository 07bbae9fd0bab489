"""The files that leave the report: the CSV tables, the workbook and the GeoPackage."""

import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.report.exports.tables import (
    ExportedTables,
    exported,
    exported_advice,
    exported_options,
    exported_plan,
    write_csv,
)
from wuigrid.report.plan import StudyPlan
from wuigrid.report.refresh import Refresh, files_stamp, table_stamp

_NAMES = ("plan.csv", "advice.csv", "summary.csv", "options.csv", "summary.xlsx", "communities.gpkg")


def write_exports(
    results: Results,
    summary: pd.DataFrame,
    advised: pd.DataFrame,
    plan: StudyPlan,
    title: str,
    refresh: Refresh,
) -> None:
    """Write them all, unless nothing that they are made from has changed."""
    folder = results.layout.report
    if not refresh.is_stale([folder / name for name in _NAMES], title, _sources(results, summary)):
        return
    # Their libraries are slow to import.
    from wuigrid.report.exports.geopackage import write_geopackage
    from wuigrid.report.exports.workbook import write_workbook

    tables = ExportedTables(
        exported(summary),
        exported_options(results, summary),
        exported_advice(advised, summary),
        exported_plan(plan.rows),
    )
    write_csv(tables.plan, folder / "plan.csv")
    write_csv(tables.advice, folder / "advice.csv")
    write_csv(tables.communities, folder / "summary.csv")
    write_csv(tables.options, folder / "options.csv")
    write_workbook(results, summary, tables, folder / "summary.xlsx", title)
    write_geopackage(results, tables, folder / "communities.gpkg")


def _sources(results: Results, summary: pd.DataFrame) -> object:
    layout = results.layout
    tables = summary, results.advice, results.options, results.picks
    files = layout.conditions, layout.hubs, layout.site_buildings, layout.screening / "sites.gpkg"
    return results.run, [table_stamp(table) for table in tables], files_stamp(files)
