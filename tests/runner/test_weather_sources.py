from wuigrid.io.results.layout import Layout
from wuigrid.io.study_file import read_study
from wuigrid.runner.plan import Plan
from wuigrid.runner.startup import DEMO_STUDY


def test_the_demos_weather_is_found_after_its_results_have_moved(tmp_path):
    layout, weather = Layout(tmp_path), tmp_path / "inputs/demo/sfo.epw"
    for path, text in {
        weather: "",
        layout.sites: "community_id\n",
        layout.screening / "stations.csv": "station,source\nsfo,/gone/inputs/demo/sfo.epw\n",
    }.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert Plan(read_study(DEMO_STUDY), layout, redo=[]).weather_sources == {"sfo": str(weather)}
