"""Figures to put in a document, as PNG and PDF: the advice, maps, and the kinds in Perera et al. 2023."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any

import pandas as pd

from wuigrid.io.files import whole_file
from wuigrid.io.results.reader import Results
from wuigrid.report import colours
from wuigrid.report.advice.digest import Digest
from wuigrid.report.advice.tables import advised_rows
from wuigrid.report.figures import advice as figure_advice
from wuigrid.report.figures import charts as figure_charts
from wuigrid.report.figures import maps as figure_maps
from wuigrid.report.figures.backdrop import Backdrop
from wuigrid.report.funnel import funnel_steps
from wuigrid.report.land.basemap import Basemap
from wuigrid.report.land.ground import Ground
from wuigrid.report.refresh import Refresh, table_stamp
from wuigrid.report.summary import lead_heating
from wuigrid.report.units import units_of
from wuigrid.settings.report import Report

if TYPE_CHECKING:  # matplotlib is slow to import, and a refresh seldom draws
    from matplotlib.figure import Figure

MOST_FEATURED = len(colours.SERIES)
STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,  # names from users' files, and dollar signs, stay text
    "text.color": colours.INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "legend.frameon": False,
    "pdf.compression": 3,
}
DOTS_PER_INCH = 170
CAPTION_LINE_LETTERS = 90
SAVING: dict[str, dict[str, Any]] = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".pdf": {"metadata": {"CreationDate": None}},  # so that the same figure is the same file
}


def featured(summary: pd.DataFrame, asked: tuple[str, ...]) -> tuple[pd.DataFrame, list[str]]:
    """The communities that the charts show, and warnings. Unasked, they span as many stations as they can."""
    designed = summary[summary["status"] == "designed"]
    if not asked:
        turn = designed.groupby("station").cumcount().sort_values(kind="stable")
        return designed.loc[turn.index[:MOST_FEATURED]], []
    known = [name for name in dict.fromkeys(asked) if name in set(designed["community_id"])]
    warnings = [
        f"report.figure_communities names {name}, which has no design." for name in asked if name not in known
    ]
    return designed.set_index("community_id").loc[known].reset_index(), warnings


def write_figures(
    results: Results, summary: pd.DataFrame, basemap: Basemap | None, settings: Report, refresh: Refresh
) -> tuple[dict[str, str], list[str]]:
    """Returns the caption of each figure by its file's stem, with the advice first, and warnings."""
    folder, captions = results.layout.report / "figures", {}
    footnote = footnote_of(results)

    def add(stem: str, caption: str, draw: Callable[[Figure], None], made_from: object) -> None:
        captions[stem] = caption
        paths = [folder / f"{stem}.{suffix}" for suffix in ("png", "pdf")]
        if refresh.is_stale(paths, caption, footnote, made_from):
            save_figure(draw, caption, footnote, paths)

    digest = Digest(advised_rows(results, lead_heating(results)).to_dict("records"))
    if purchases := figure_advice.purchases_of(digest):
        draw = partial(figure_advice.advice_chart, purchases, digest.day_cost_usd)
        add("advice", figure_advice.caption_of(purchases), draw, (purchases, digest.day_cost_usd))
    if basemap and len(summary):
        in_order = summary.sort_values("community_id", ignore_index=True)  # so a new rank redraws no map
        backdrop = Backdrop(basemap, Ground(results), units_of(results.run))
        for stem, measure in figure_maps.MEASURES.items():
            shown = in_order[
                list(dict.fromkeys(["name", "longitude", "latitude", "n_homes", measure.column]))
            ]
            if (shown[measure.column].notna() & (shown[measure.column] != "")).any():
                draw = partial(figure_maps.community_map, backdrop, shown, measure)
                add(stem, measure.caption, draw, (table_stamp(shown), backdrop.stamp, backdrop.units))
    steps = funnel_steps(results.funnel, results.run["study"]["screening"], units_of(results.run))
    if results.funnel["buildings"]:
        add("funnel", "How the communities were selected", partial(figure_charts.funnel, steps), steps)

    chosen, warnings = featured(summary, settings.figure_communities)
    if len(chosen):
        cases = figure_charts.Cases.of(results, chosen)
        for stem, (caption, chart, tables) in figure_charts.charts_for(cases).items():
            add(
                stem,
                f"For engineers: {caption[0].lower()}{caption[1:]}",
                partial(chart, cases),
                (cases.labels, cases.heatings, [*map(table_stamp, tables)]),
            )
    return captions, warnings


def footnote_of(results: Results) -> str:
    return "For screening, not engineering." + " The landscape is synthetic." * results.run["synthetic"]


def save_figure(draw: Callable[[Figure], None], caption: str, footnote: str, paths: list[Path]) -> None:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(9, 4.6))
        layout = ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.08)
        figure.set_layout_engine(layout)
        draw(figure)
        figure.suptitle(
            fill(caption, CAPTION_LINE_LETTERS), x=0.01, ha="left", fontweight="bold", fontsize=11
        )
        figure.supxlabel(footnote, x=0.01, ha="left", fontsize=7.5, color="#55626b")
        figure.set_dpi(DOTS_PER_INCH)
        layout.execute(figure)
        figure.set_layout_engine(None)  # with any engine, even "none", each file would be drawn twice
        for path in paths:
            with whole_file(path) as scratch:
                figure.savefig(scratch, dpi=DOTS_PER_INCH, **SAVING[path.suffix])
