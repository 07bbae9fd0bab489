"""The printed advice, and the names, sea and dots of a printed map."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure
from PIL import ImageColor
from wuigrid.io.results.reader import open_results
from wuigrid.report.advice.digest import Digest
from wuigrid.report.colours import SEA
from wuigrid.report.figures import maps
from wuigrid.report.figures.advice import advice_chart, caption_of, purchases_of
from wuigrid.report.figures.backdrop import Backdrop
from wuigrid.report.land.basemap import make_basemap, mercator_km
from wuigrid.report.land.ground import Ground
from wuigrid.report.land.sea import blank_beyond_a_shore, in_other_states
from wuigrid.report.refresh import Refresh
from wuigrid.report.units import US

from tests.report.made_up import CENTRE, make_results
from tests.report.made_up_advice import advice_table


def backdrop_of(results, ground=None):
    ground = ground or Ground(results)
    return Backdrop(make_basemap(ground, Refresh(results.layout)), ground, US)


class Coast(Ground):
    """Low land east of the made-up centre, and no heights west of it."""

    has_heights = True

    def heights_m(self, longitude, latitude):
        return np.where(longitude > CENTRE[0], 5.0, np.nan)


def test_the_first_figure_says_what_to_buy_for_whom():
    # Of 103 homes that go dark for six days a year, 5% have medical equipment and 20% a well.
    rows = advice_table(103, 1, True).query("advised").assign(community_id="c0").to_dict("records")
    purchases, figure = purchases_of(Digest(rows)), Figure()
    advice_chart(purchases, 80, figure)
    (axes,) = figure.axes
    medical, wells = (label.get_text() for label in axes.get_yticklabels())
    assert medical.startswith("Homes with medical equipment: home generators (propane)\nabout 5.2; $77,000")
    assert wells.startswith("Homes on wells: portable generator (gasoline)\nabout 21; $49,000")
    avoided_usd, cost_usd = ([bar.get_width() for bar in bars] for bars in axes.containers)
    assert avoided_usd == pytest.approx([5.15 * 6 * 1000 * 0.95, 20.6 * 6 * 160 * 0.6])
    assert cost_usd == pytest.approx([5.15 * 1800, 20.6 * 300])
    assert "$130,000 in all" in caption_of(purchases)


def test_a_printed_map_has_towns_a_sea_and_dots_by_size(tmp_path):
    results = open_results(make_results(tmp_path, 4, statuses=["not_designed"] * 4).root)
    backdrop, figure = backdrop_of(results, Coast(results)), Figure()
    x, y = np.mean(np.reshape(backdrop.view, (2, 2)), axis=0)
    towns = [("Far away", x + 900, y), ("The city", x, y), ("Its suburb", x + 0.3, y)]
    backdrop = replace(backdrop, basemap=replace(backdrop.basemap, towns=towns))
    table = pd.read_csv(results.layout.sites).assign(name="A", n_homes=[25, 100, 50, 10])
    maps.community_map(backdrop, table, maps.MEASURES["map_homes"], figure)
    axes = figure.axes[0]
    assert [text.get_text() for text in axes.texts if text.get_gid() == "town"] == ["The city"]
    areas = axes.collections[0].get_sizes()
    assert areas / areas.max() == pytest.approx([1, 0.5, 0.25, 0.1])
    assert "100 homes" in [text.get_text() for text in axes.get_legend().get_texts()]
    (ground,) = axes.images
    west, east, _, _ = ground.get_extent()
    is_sea = (ground.get_array() == ImageColor.getrgb(SEA)).all(axis=2).any(axis=0)  # zones hide some of it
    assert is_sea[0] and is_sea.mean() == pytest.approx(
        (mercator_km(*CENTRE)[0, 0] - west) / (east - west), abs=0.01
    )


def test_the_edge_of_an_inland_tile_and_land_below_the_sea_are_no_sea():
    heights_m = np.array([[np.nan, 0, 3, -60, 900, np.nan]] * 3)
    assert blank_beyond_a_shore(heights_m)[1].tolist() == [True, True, False, False, False, False]


def test_the_neighbouring_states_are_no_sea():
    california = shapely.Polygon(
        [(-124.2, 42), (-120, 42), (-120, 39), (-114.6, 35), (-114.7, 32.7), (-117.1, 32.7)]
    )
    reno, medford, mexicali = (-119.8, 39.5), (-122.9, 42.3), (-115.5, 32.4)
    off_oregon, off_monterey, off_tijuana = (-125, 42.3), (-123, 36.6), (-118, 32.4)
    points = np.array([reno, medford, mexicali, off_oregon, off_monterey, off_tijuana])
    assert in_other_states(np.array([california]), *points.T).tolist() == [True] * 3 + [False] * 3
