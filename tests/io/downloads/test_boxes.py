"""What part of each layer a study with a box asks for."""

import pytest
import yaml
from wuigrid.bundle import bundled
from wuigrid.io.downloads.boxes import layer_box
from wuigrid.settings.study import Study


def test_every_arcgis_layer_is_cut_to_the_box_and_a_margin_and_no_file_is():
    given = yaml.safe_load(bundled("config/california.yaml").read_text())
    given["inputs"]["circuits"] = "pge_feeders"
    study = Study(**given, region={"box": [-122, 39, -121, 40]})
    boxes = {key: box for key in study.inputs.sources if (box := layer_box(study, key))}
    assert boxes.pop("hazard_zones") == pytest.approx((-122.05, 38.95, -120.95, 40.05))
    assert boxes == dict.fromkeys(["utilities", "circuits", "outage_records"], (-122.5, 38.5, -120.5, 40.5))
    assert layer_box(Study(**given), "utilities") is None
