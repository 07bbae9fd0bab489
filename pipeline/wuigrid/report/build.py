"""Write the report of a results folder."""

from pathlib import Path

from wuigrid.cores import shared_out
from wuigrid.io.results.backup import backup_failure
from wuigrid.io.results.reader import Results, open_results
from wuigrid.report.advice.tables import advised_rows
from wuigrid.report.atlas.advice import StudyAdvice
from wuigrid.report.atlas.page import atlas_page
from wuigrid.report.brief.page import Briefs
from wuigrid.report.brief.site_map import map_preparations
from wuigrid.report.exports.files import write_exports
from wuigrid.report.figures.files import write_figures
from wuigrid.report.land.basemap import make_basemap
from wuigrid.report.land.ground import Ground
from wuigrid.report.page import install_assets, write_if_changed
from wuigrid.report.paper.page import write_paper_page
from wuigrid.report.plan import StudyPlan
from wuigrid.report.refresh import Refresh
from wuigrid.report.summary import summarise, verdicts_of
from wuigrid.report.units import units_of
from wuigrid.report.vulnerability import community_vulnerability
from wuigrid.settings.report import Report


def write_report(results_root: Path | str, refresh: Refresh | None = None, cores: int = 1) -> Path:
    """Write or refresh `<results>/report`, and return its first page, which is written last."""
    results = open_results(results_root)
    study, folder = results.run["study"], results.layout.report
    settings = Report(**study["report"])
    name = study["name"].replace("_", " ")
    title = settings.title or f"Backup power atlas: {name[:1].upper()}{name[1:]}"
    refresh = refresh or Refresh(results.layout)
    install_assets(folder)
    ground = Ground(results)
    with shared_out(map_preparations(ground), cores, are_long=True):
        vulnerability, warnings = community_vulnerability(results, settings)
        verdicts = verdicts_of(results)
        summary = summarise(results, vulnerability, verdicts)
        advised = advised_rows(results, verdicts.heating)
        plan = StudyPlan(results, summary)
        write_exports(results, summary, advised, plan, title, refresh)
        briefs = Briefs(ground, title)
    # Pages name places in the reader's units. The CSV files keep the names of sites.csv.
    shown = summary.assign(name=summary["name"].map(units_of(results.run).place_name))

    with shared_out(briefs.tasks(refresh), cores):
        basemap = make_basemap(ground, refresh)
        figures: dict[str, str] = {}
        if settings.figures:
            figures, figure_warnings = write_figures(results, shown, basemap, settings, refresh)
            warnings += figure_warnings
        refresh.remove_others(folder / "figures", "*.p[nd][gf]")
        write_paper_page(results, title, refresh)
        atlas = atlas_page(
            verdicts,
            shown,
            basemap,
            advice=None if advised.empty else StudyAdvice(results, advised),
            plan=plan,
            title=title,
            facilities=_write_facility_pages(results, title),
            figures=figures,
            warnings=warnings + (basemap.warnings if basemap else []),
        )
    refresh.finish()
    write_if_changed(folder / "index.html", atlas)
    return folder / "index.html"


def _write_facility_pages(results: Results, atlas_title: str) -> dict[str, str]:
    """A sentence about each facility; empty for one that has not been sized yet."""
    folder, headlines = results.layout.report / "facilities", {}
    for name in (facility["name"] for facility in results.run["study"]["facilities"]):
        sized = results.layout.facility(name)
        headlines[name] = ""
        if (sized / "summary.csv").is_file() and backup_failure(sized) is None:
            from wuigrid.report.backup.page import facility_headline, write_backup_page

            write_backup_page(
                sized,
                folder / f"{name}.html",
                root="../",
                synthetic=results.run["synthetic"],
                atlas_title=atlas_title,
                units=units_of(results.run),
            )
            headlines[name] = facility_headline(sized, units_of(results.run))
    for page in folder.glob("*.html"):
        if not headlines.get(page.stem):
            page.unlink()
    return headlines
