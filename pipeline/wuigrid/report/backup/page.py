"""The page of one backup study, made from the files that the study wrote."""

from pathlib import Path

from wuigrid.io.results.backup import read_backup_results
from wuigrid.report.backup import choice, coverage, hybrid, outages, resilience, supply_probability
from wuigrid.report.backup.parts import Columns, table_of
from wuigrid.report.page import install_assets, write_page
from wuigrid.report.rounding import number
from wuigrid.report.units import US, Units
from wuigrid.report.words import without_folders

METHODS = {
    None: (choice.part, "The options in detail"),
    "coverage": (coverage.part, "Sized by coverage, after Abdolmohammadi et al. 2024"),
    "hybrid": (hybrid.part, "Sized as a stochastic hybrid, after Schweiger and Macdonald"),
    "supply_probability": (
        supply_probability.part,
        "Sized by supply probability, after Rodriguez et al. 2022",
    ),
    "resilience": (resilience.part, "Rated by the resilience index, after Azinfar"),
}
FIGURE_COLUMNS: Columns = {
    "label": ("Technology", str),
    "figure": ("Figure", str),
    "source": ("Source", str),
    "value": ("Value", lambda value: number(value, 5)),
}


def write_backup_page(
    folder: Path,
    page: Path | None = None,
    *,
    root: str = "",
    synthetic: bool = False,
    atlas_title: str | None = None,
    units: Units = US,
) -> None:
    """Write `folder/index.html` with its scripts beside it, or else `page` within a study's report."""
    results = read_backup_results(folder)
    part, method = METHODS[results.facility["method"]]
    write_page(
        page or folder / "index.html",
        "backup.html" if results.facility["method"] else "facility.html",
        title=f"Backup power: {results.facility['name']}",
        root=root,
        synthetic=synthetic,
        atlas_title=atlas_title,
        method=method,
        units=units,
        part=part(results, units),
        answer=choice.Answer(results, units),
        outages=outages.part(results),
        figures=table_of("", results.tables["technologies"], FIGURE_COLUMNS, 3),
        warnings=[without_folders(text) for text in results.warnings],
    )
    if page is None:
        install_assets(folder)


def facility_headline(folder: Path, units: Units = US) -> str:
    """The answer in a sentence or two."""
    results = read_backup_results(folder)
    return METHODS[results.facility["method"]][0](results, units).headline
