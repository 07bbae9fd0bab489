"""Communities that the paper's screen does not find, from their files to their advice."""

import pandas as pd
import pytest
import shapely

from tests.conditions.places import as_layer
from tests.workflow.studies import SOUTH, ZONE_EDGE

pytestmark = pytest.mark.slow


def page(project, name):
    return (project.results / f"report/{name}.html").read_text(encoding="utf-8")


def test_a_table_of_communities_needs_no_footprints(finished):
    table = pd.DataFrame({"name": ["Oak <Park>", "Outside"], "homes": [30, 20], "latitude": SOUTH})
    table.assign(longitude=[ZONE_EDGE - 0.01, ZONE_EDGE + 0.01]).to_csv(
        finished.folder / "parks.csv", index=False
    )
    scores = as_layer("scores", [shapely.box(-123, 37, -122, 38)], finished.folder, vulnerability=[0.8])
    inputs = {"footprints": None, "communities": "parks.csv", "vulnerability": str(scores.paths[0])}
    assert "2 communities given, 1 kept" in finished.edit(inputs=inputs).run().printed
    assert "1 communities to design, with 30 homes" in finished.check()
    (park,) = pd.read_csv(finished.results / "report/summary.csv").itertuples()
    assert (park.name, park.status, park.vulnerability) == ("Oak <Park>", "designed", 0.8)
    assert "covers <b>1 community</b>, with <b>30 homes</b>" in page(finished, "index")
    brief = page(finished, f"communities/{park.community_id}")
    assert "<h1>Oak &lt;Park&gt;</h1>" in brief
    assert "0.72 miles of wire, an assumed length" in brief  # 29 spans of 40 m


def test_all_homes_adds_the_scattered_ones_without_a_microgrid_and_leaves_the_hamlets_alone(finished):
    assert "hold 50 of the 57 homes in very high hazard zones: 7 are in" in page(finished, "index")
    outcome = finished.edit(screening={"scope": "all_homes"}).run()
    sites = pd.read_csv(finished.results / "screening/sites.csv")
    ((scattered, n_homes),) = sites.query("kind == 'scattered'")[["community_id", "n_homes"]].to_numpy()
    assert n_homes == 7  # of the hamlet that is half in the zone
    assert outcome.searched == {scattered}
    folder = finished.results / "communities" / scattered / "heat_pump"
    options = pd.read_csv(folder / "options.csv").set_index("option")
    assert set(options.index[options.available]) == {"do_nothing", "home_batteries", "home_generators"}
    assert "all" not in pd.read_csv(folder / "advice.csv").group.tolist()
    assert "The homes stand too far apart" in page(finished, f"communities/{scattered}")
    assert "is in a community: 57 in all" in page(finished, "index")
