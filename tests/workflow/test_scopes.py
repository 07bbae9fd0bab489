"""Communities that the paper's screen does not find, from their files to their advice."""

import pandas as pd
import pytest

from tests.workflow.studies import SOUTH, ZONE_EDGE

pytestmark = pytest.mark.slow


def test_a_table_of_communities_needs_no_footprints_and_a_new_row_designs_only_itself(finished):
    def run_with(rows):
        table = pd.DataFrame(rows, columns=["name", "homes", "longitude"]).assign(latitude=SOUTH)
        table.to_csv(finished.folder / "parks.csv", index=False)
        return finished.run()

    finished.edit(inputs={"footprints": None, "communities": "parks.csv"})
    rows = [("Oak <Park>", 30, ZONE_EDGE - 0.01), ("Outside", 20, ZONE_EDGE + 0.01)]
    assert "2 communities given, 1 kept" in run_with(rows).printed
    assert "1 communities to design, with 30 homes" in finished.check()
    again = run_with([("Elm", 12, ZONE_EDGE - 0.015), *rows])
    sites = pd.read_csv(finished.results / "screening/sites.csv").set_index("name")
    assert again.searched == {sites.community_id["Elm"]}
    assert finished.statuses == dict.fromkeys(sites.community_id, "designed")


def test_all_homes_adds_the_scattered_ones_without_a_microgrid_and_leaves_the_hamlets_alone(finished):
    outcome = finished.edit(screening={"scope": "all_homes"}).run()
    sites = pd.read_csv(finished.results / "screening/sites.csv")
    ((scattered, n_homes),) = sites.query("kind == 'scattered'")[["community_id", "n_homes"]].to_numpy()
    assert n_homes == 7  # of the hamlet that is half in the zone
    assert outcome.searched == {scattered}
    folder = finished.results / "communities" / scattered / "heat_pump"
    options = pd.read_csv(folder / "options.csv").set_index("option")
    assert set(options.index[options.available]) == {"do_nothing", "home_batteries", "home_generators"}
    assert "all" not in pd.read_csv(folder / "advice.csv").group.tolist()
